# ./run init && docker compose up -d --build
# With a simulated plant beside yours: docker compose --profile demo up -d --build
# The demo's pages are on port 8001. To upgrade, back up, update the checkout and run `up` again.
# Another broker user, who may use every topic (restart mosquitto afterwards):
#   docker compose exec mosquitto mosquitto_passwd data/passwords NAME
# plant/ must be readable by all, and writable by BEARINGWATCH_PLANT_GROUP; `init` sees to that for a new folder.
# docs/how-to/install.md has the rest. There is no default password: with an empty one a service does not start.

x-service: &service
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: json-file
    options: {max-size: 10m, max-file: "3"}

x-checks: &checks
  interval: 10s
  timeout: 10s
  retries: 6
  start_period: 60s

x-monitor: &monitor
  <<: *service
  build: .
  init: true
  hostname: ${BEARINGWATCH_HOST:-localhost}  # links lead here unless the plant file has a `url`
  stop_grace_period: 60s
  environment:
    BEARINGWATCH_ADMIN_PASSWORD: ${BEARINGWATCH_ADMIN_PASSWORD?run ./run init}
    BEARINGWATCH_MQTT_PASSWORD: ${BEARINGWATCH_MQTT_PASSWORD?run ./run init}
    BEARINGWATCH_INFLUX_TOKEN: ${BEARINGWATCH_INFLUX_TOKEN?run ./run init}

services:
  mosquitto:
    <<: *service
    image: eclipse-mosquitto:2.0.22
    user: "1883:1883"
    working_dir: /mosquitto
    command: [sh, config/start.sh]
    environment:
      BEARINGWATCH_MQTT_PASSWORD: ${BEARINGWATCH_MQTT_PASSWORD?run ./run init}
      MQTT_SENSOR_PASSWORD: ${MQTT_SENSOR_PASSWORD?run ./run init}
      MQTT_SENSOR_EVENTS: ${MQTT_SENSOR_EVENTS:-allow}  # `init` writes deny; an older .env goes on working
    ports: ["${BEARINGWATCH_BIND:-127.0.0.1}:1883:1883"]
    volumes:
      - ./deploy/mosquitto:/mosquitto/config:ro
      - mosquitto:/mosquitto/data
    healthcheck:
      <<: *checks
      test:
        - CMD-SHELL
        - mosquitto_sub -h 127.0.0.1 -p 1883 -u bearingwatch -P "$$BEARINGWATCH_MQTT_PASSWORD" -t health -E

  influxdb:
    <<: *service
    image: influxdb:2.9.1
    user: "1000:1000"
    environment:
      DOCKER_INFLUXDB_INIT_MODE: setup
      DOCKER_INFLUXDB_INIT_ORG: bearingwatch
      DOCKER_INFLUXDB_INIT_BUCKET: bearingwatch
      DOCKER_INFLUXDB_INIT_RETENTION: 260w  # five years
      DOCKER_INFLUXDB_INIT_USERNAME: admin
      DOCKER_INFLUXDB_INIT_PASSWORD: ${INFLUX_ADMIN_PASSWORD?run ./run init}
      DOCKER_INFLUXDB_INIT_ADMIN_TOKEN: ${BEARINGWATCH_INFLUX_TOKEN?run ./run init}
      INFLUX_GRAFANA_PASSWORD: ${INFLUX_GRAFANA_PASSWORD?run ./run init}
      INFLUXD_REPORTING_DISABLED: "true"
    volumes:
      - ./deploy/influxdb:/docker-entrypoint-initdb.d:ro
      - influxdb:/var/lib/influxdb2
      - influxdb-config:/etc/influxdb2
    healthcheck:
      <<: *checks
      test: [CMD, influx, ping, --host, "http://127.0.0.1:8086"]

  grafana:
    <<: *service
    image: grafana/grafana:12.4.3
    user: "472"
    # Given an empty password, Grafana would fall back to admin.
    entrypoint: [sh, -c, ': "$${GF_SECURITY_ADMIN_PASSWORD:?run ./run init}" && exec /run.sh']
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_ADMIN_PASSWORD?run ./run init}
      GF_SERVER_ROOT_URL: http://${BEARINGWATCH_HOST:-localhost}:3000
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/provisioning/dashboards/bearingwatch/bearingwatch-overview.json
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
      GF_ANALYTICS_CHECK_FOR_PLUGIN_UPDATES: "false"
      GF_PLUGINS_PREINSTALL_DISABLED: "true"
      BEARINGWATCH_INFLUX_PASSWORD: ${INFLUX_GRAFANA_PASSWORD?run ./run init}
    ports: ["${BEARINGWATCH_BIND:-127.0.0.1}:3000:3000"]
    volumes:
      - ./deploy/grafana:/etc/grafana/provisioning:ro
      - grafana:/var/lib/grafana
    depends_on: [influxdb]
    healthcheck:
      <<: *checks
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:3000/api/health"]

  bearingwatch:
    <<: *monitor
    command: >-
      serve --plant /plant/plant.yaml --host 0.0.0.0 --port 8000 --allow-host bearingwatch
      --broker mqtt://bearingwatch@mosquitto:1883 --influx http://influxdb:8086
    ports: ["${BEARINGWATCH_BIND:-127.0.0.1}:8000:8000"]
    volumes:
      - ./plant:/plant
      - bearingwatch:/data
    group_add: ["${BEARINGWATCH_PLANT_GROUP:-10001}"]
    depends_on:
      mosquitto: {condition: service_healthy}
      influxdb: {condition: service_started}  # watching does not wait for it
    healthcheck:
      <<: *checks
      test: [CMD, python, -c, "import httpx; httpx.get('http://127.0.0.1:8000/healthz', trust_env=False).raise_for_status()"]

  # The demo is a site of its own, with its own monitor and data, so nothing simulated mixes with yours.
  simulator:
    <<: *service
    profiles: [demo]
    build: .
    init: true
    command: >-
      simulate demo --live --plant /plant/plant.yaml
      --broker mqtt://bearingwatch@mosquitto:1883 --api http://demo:8001
    environment:
      BEARINGWATCH_MQTT_PASSWORD: ${BEARINGWATCH_MQTT_PASSWORD?run ./run init}  # it also logs work
    volumes: ["demo-plant:/plant"]
    depends_on:
      mosquitto: {condition: service_healthy}
    healthcheck:
      <<: *checks
      test: [CMD, test, -f, /plant/plant.yaml]

  demo:
    <<: *monitor
    profiles: [demo]
    command: >-
      serve --plant /plant/plant.yaml --host 0.0.0.0 --port 8001 --allow-host demo
      --broker mqtt://bearingwatch@mosquitto:1883 --influx http://influxdb:8086
    ports: ["${BEARINGWATCH_BIND:-127.0.0.1}:8001:8001"]
    volumes:
      - demo-plant:/plant:ro
      - demo:/data
    depends_on:
      simulator: {condition: service_healthy}
      influxdb: {condition: service_started}
    healthcheck:
      <<: *checks
      test: [CMD, python, -c, "import httpx; httpx.get('http://127.0.0.1:8001/healthz', trust_env=False).raise_for_status()"]

volumes:
  mosquitto:
  influxdb:
  influxdb-config:
  grafana:
  bearingwatch:
  demo:
  demo-plant:
