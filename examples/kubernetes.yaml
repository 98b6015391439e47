# Workers as a Job. The image holds simselect and your simulator; the secret holds a worker token:
#   kubectl create secret generic simselect-worker --from-literal=token=...
apiVersion: batch/v1
kind: Job
metadata:
  name: simselect-buffers
spec:
  parallelism: 16
  backoffLimit: 32
  template:
    spec:
      restartPolicy: OnFailure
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
        # Outlives a container's restart; use a shared volume to outlive the pod.
        - {name: spool, emptyDir: {}}
