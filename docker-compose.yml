# Put POSTGRES_PASSWORD and SIMSELECT_ADMIN_TOKEN in .env, then:
#   docker compose up --build --scale simselect=3
services:
  database:
    image: postgres:16
    restart: unless-stopped
    environment:
      POSTGRES_USER: simselect
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=simselect]
      interval: 2s
      retries: 30

  simselect:
    build: .
    restart: unless-stopped
    stop_grace_period: 30s
    environment:
      SIMSELECT_DATABASE: postgresql://simselect@database/simselect
      PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
      SIMSELECT_ADMIN_TOKEN: ${SIMSELECT_ADMIN_TOKEN:?set it in .env, 20 characters or more}
      SIMSELECT_WEBHOOK_URLS: ${SIMSELECT_WEBHOOK_URLS:-}
      SIMSELECT_WEBHOOK_SECRET: ${SIMSELECT_WEBHOOK_SECRET:-}
    depends_on:
      database: {condition: service_healthy}

  # One address for all replicas.
  proxy:
    image: nginx:1.27-alpine
    restart: unless-stopped
    ports:
      - ${SIMSELECT_PUBLISH:-127.0.0.1:8000}:8000
    volumes:
      - ./examples/nginx.conf:/etc/nginx/conf.d/default.conf:ro
    depends_on:
      simselect: {condition: service_healthy}

volumes:
  database:
