"""The plain loop that a user of pymodbus would write. Prints [address, channel, level] for each read."""
import json
import struct
import sys

from pymodbus.client import ModbusSerialClient

client = ModbusSerialClient(sys.argv[1], baudrate=19200, retries=0, strict=False, reset_socket=False)
# The constructor cuts its timeout down to whole seconds.
client.params.timeout = 0.5
client.connect()
while True:
    for address, channel in json.loads(sys.argv[2]):
        reply = client.read_input_registers(1027 + 512 * (channel - 1), 42, slave=address)
        if not reply.isError():
            [level] = struct.unpack("<f", struct.pack("<HH", *reply.registers[:2]))
            print(json.dumps([address, channel, level]), flush=True)
