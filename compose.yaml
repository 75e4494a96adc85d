# A proxy, two stateless replicas and a private Redis:  docker compose up --build
x-locked-down: &locked-down
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped

services:
  proxy:
    <<: *locked-down
    image: nginx:1.27.3-alpine
    user: nginx
    tmpfs: ["/tmp:mode=1777"]
    volumes: ["./deploy/nginx.conf:/etc/nginx/nginx.conf:ro"]
    # Set URLLC_DASH_PUBLISH=0.0.0.0:8050 to let other computers in.
    ports: ["${URLLC_DASH_PUBLISH:-127.0.0.1:8050}:8080"]
    networks: [front]
    depends_on:
      app: { condition: service_healthy }

  app:
    <<: *locked-down
    build: .
    deploy: { replicas: 2 }
    environment:
      URLLC_DASH_REDIS_URL: redis://redis:6379/0
    networks: [front, cache]

  # Cached values are pickled, so only the replicas may reach Redis.
  redis:
    <<: *locked-down
    image: redis:7.4.2-alpine
    user: redis
    command: [redis-server, --save, "", --maxmemory, 256mb, --maxmemory-policy, allkeys-lru]
    networks: [cache]

networks:
  front:
  cache: { internal: true }
