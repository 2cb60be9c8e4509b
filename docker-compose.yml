# A team's server: see docs/deployment.md. Put POSTGRES_PASSWORD in a file named .env.
x-mizan: &mizan
  build: .
  restart: unless-stopped
  volumes: [data:/data]
  env_file: .env
  environment:
    DATABASE_URL: postgresql://mizan:${POSTGRES_PASSWORD:?set it in .env}@database/mizan
    REDIS_URL: redis://broker:6379/0
  depends_on:
    migrate: {condition: service_completed_successfully}
    broker: {condition: service_started}

services:
  web:
    <<: *mizan
    ports: ["127.0.0.1:8000:8000"]
  worker:
    <<: *mizan
    command: mizan worker
    deploy: {replicas: 2}
  migrate:
    <<: *mizan
    command: mizan migrate --no-input
    restart: "no"
    depends_on:
      database: {condition: service_healthy}
  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: mizan
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: [database:/var/lib/postgresql/data]
    healthcheck:
      test: pg_isready -h 127.0.0.1 -U mizan
      interval: 2s
      retries: 30
  broker:
    image: redis:7
    restart: unless-stopped

volumes:
  data:
  database:
