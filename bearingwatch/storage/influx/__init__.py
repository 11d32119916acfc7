"""The export to InfluxDB. docs/reference/influxdb.md has the schema, which is a released format."""
