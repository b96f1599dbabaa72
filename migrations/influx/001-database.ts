export default (influx: { createDatabase(): Promise<void> }) => influx.createDatabase();
