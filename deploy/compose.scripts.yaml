# Lets the cluster of compose.yaml run users' scripts, in an image of your own and with one worker:
#   SCRIPTS_IMAGE=r-base:4.4.2 docker compose -f deploy/compose.yaml -f deploy/compose.scripts.yaml up --build --detach
services:
  coordinator:
    environment: {CLEST_ALLOW_SCRIPTS: "true"}

  worker:
    environment: {CLEST_ALLOW_SCRIPTS: "true", CLEST_SCRIPT_SIDECAR: /run/clest}
    volumes: ["scripts:/run/clest"]
    scale: 1

  # It has the worker's network, and none of its secrets.
  scripts:
    image: ${SCRIPTS_IMAGE:?name an image with Python and NumPy, or with R}
    entrypoint: [sh, -c, "trap 'exit 0' TERM; until [ -f /run/clest/serve.sh ]; do sleep 1; done; exec sh /run/clest/serve.sh"]
    user: "1654:1654"
    environment: {HOME: /tmp}
    network_mode: service:worker
    read_only: true
    tmpfs: ["/tmp:exec"]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    volumes: ["scripts:/run/clest:ro"]
    restart: unless-stopped

volumes:
  scripts:
    driver_opts: {type: tmpfs, device: tmpfs, o: "uid=1654,gid=1654,mode=0700"}
