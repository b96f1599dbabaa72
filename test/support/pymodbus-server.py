"""A Modbus RTU server that is not ours. Arguments: the port, and JSON {address: {table: {register: value}}}."""
import json
import sys

from pymodbus.datastore import ModbusServerContext, ModbusSlaveContext, ModbusSparseDataBlock
from pymodbus.server import StartSerialServer
from pymodbus.transaction import ModbusRtuFramer


def device(tables):
    blocks = {
        name: ModbusSparseDataBlock({int(register): value for register, value in tables.get(name, {}).items()})
        for name in ("co", "di", "hr", "ir")
    }
    return ModbusSlaveContext(zero_mode=True, **blocks)


devices = {int(address): device(tables) for address, tables in json.loads(sys.argv[2]).items()}
StartSerialServer(
    context=ModbusServerContext(slaves=devices, single=False), framer=ModbusRtuFramer, port=sys.argv[1], baudrate=19200
)
