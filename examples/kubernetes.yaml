# Workers as a Job. The image holds simselect and your simulator. It needs a ReadWriteMany claim
# named simselect-spool, and a secret with a worker token:
#   kubectl create secret generic simselect-worker --from-literal=token=...
apiVersion: batch/v1
kind: Job
metadata:
  name: simselect-buffers
spec:
  parallelism: 16
  backoffLimit: 32
  # An evicted worker exits with 143, so it is replaced, and that does not count as a failure.
  podFailurePolicy:
    rules:
      - action: Ignore
        onPodConditions: [{type: DisruptionTarget}]
  template:
    spec:
      restartPolicy: Never
      containers:
        - name: worker
          image: your-simulator
          command: [simselect, work, buffers, --parallel, "4", --, ./simulator.sh, "{buffer}", "{seed}"]
          env:
            - name: SIMSELECT_URL
              value: http://simselect:8000
            - name: SIMSELECT_TOKEN
              valueFrom:
                secretKeyRef: {name: simselect-worker, key: token}
            - name: SIMSELECT_SPOOL
              value: /spool
          resources:
            requests: {cpu: "4"}
          volumeMounts:
            - {name: spool, mountPath: /spool}
      volumes:
        # Shared, so that other workers send what a lost pod could not.
        - {name: spool, persistentVolumeClaim: {claimName: simselect-spool}}
