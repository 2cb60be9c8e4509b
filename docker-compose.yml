# A team's server, to put behind an HTTPS proxy. docs/deployment.md says what goes in .env.
x-mizan: &mizan
  build: .
  restart: unless-stopped
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  volumes: ["data:/data"]
  env_file: .env
  environment:
    DATABASE_URL: postgresql://mizan:${POSTGRES_PASSWORD:?set it in .env}@database/mizan
    REDIS_URL: redis://broker:6379/0
    MIZAN_SECRET_KEY: ${MIZAN_SECRET_KEY:?set it in .env}
    MIZAN_ALLOWED_HOSTS: ${MIZAN_ALLOWED_HOSTS:?set it in .env}
    MIZAN_HTTPS: ${MIZAN_HTTPS:-true}
    MIZAN_LOG_FORMAT: json
    MIZAN_ALIVE_FILE: /tmp/alive
  depends_on:
    migrate: {condition: service_completed_successfully}
    broker: {condition: service_healthy}

x-sweeps: &sweeps
  test: [CMD-SHELL, 'find "$$MIZAN_ALIVE_FILE" -mmin -1 | grep -q .']
  interval: 30s
  start_period: 1m

services:
  web:
    <<: *mizan
    command: gunicorn actuarial_site.wsgi --bind=0.0.0.0:8000 --workers=4 --threads=4
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/health/')"]
      interval: 30s
      start_period: 1m
  worker:
    <<: *mizan
    command: mizan worker
    deploy: {replicas: 2}
    stop_grace_period: 1m
    healthcheck: *sweeps
  sweep:
    <<: *mizan
    command: mizan sweep
    healthcheck: *sweeps
  migrate:
    <<: *mizan
    command: mizan migrate --no-input
    restart: "no"
    depends_on:
      database: {condition: service_healthy}
  database:
    image: postgres:17
    user: postgres
    restart: unless-stopped
    environment:
      POSTGRES_USER: mizan
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, mizan]
      interval: 2s
      retries: 30
  broker:
    image: redis:7
    user: redis
    command: redis-server --save ""
    restart: unless-stopped
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 2s
      retries: 30

volumes:
  data:
  database:
