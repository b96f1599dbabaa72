/** The plain loop that a user of modbus-serial would write. Prints [address, channel, level] for each read. */
import ModbusRTU from 'modbus-serial';

const [path, gauges] = process.argv.slice(2);
const client = new ModbusRTU();
await client.connectRTUBuffered(path, { baudRate: 19_200, parity: 'odd' });
client.setTimeout(500);
for (;;) {
  for (const [address, channel] of JSON.parse(gauges)) {
    client.setID(address);
    const reply = await client.readInputRegisters(1027 + 512 * (channel - 1), 42).catch(() => undefined);
    if (reply) console.log(JSON.stringify([address, channel, reply.buffer.swap16().readFloatLE(0)]));
  }
}
