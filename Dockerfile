FROM python:3.11-slim
ENV PYTHONUNBUFFERED=1 PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
WORKDIR /source
COPY pyproject.toml constraints.txt README.md LICENSE ./
COPY migrations migrations
COPY service service
RUN pip install --constraint constraints.txt ".[xlsx]"
RUN useradd --uid 10001 --no-create-home simselect && install -d -o simselect /data

USER 10001
WORKDIR /data
VOLUME /data
ENV SIMSELECT_HOST=0.0.0.0 SIMSELECT_PORT=8000
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s CMD ["python", "-c", "import http.client, os, sys; c = http.client.HTTPConnection('127.0.0.1', int(os.environ['SIMSELECT_PORT']), timeout=4); c.request('GET', '/readyz'); sys.exit(c.getresponse().status != 200)"]
ENTRYPOINT ["simselect"]
CMD ["serve"]
