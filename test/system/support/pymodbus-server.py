"""Serves literal registers with pymodbus, which shares no code with this package.

Usage: pymodbus-server.py (serial PATH | tcp PORT) REGISTERS_JSON
"""
import asyncio
import json
import sys

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.server.async_io import ModbusSerialServer, ModbusTcpServer
from pymodbus.transaction import ModbusRtuFramer, ModbusSocketFramer


def words(text):
    return [int(word, 16) for word in text.split()]


class Table(ModbusSequentialDataBlock):
    """Zeros but for `rows`. `alone` holds what a one-word read gives in their place."""

    def __init__(self, rows, alone):
        super().__init__(0, [0] * 0x10000)
        self.alone = {int(address): words(text) for address, text in alone.items()}
        for address, text in rows.items():
            self.setValues(int(address), words(text))

    def getValues(self, address, count=1):
        if count == 1 and address in self.alone:
            return self.alone[address]
        return super().getValues(address, count)


def slave(meter):
    holding = Table(meter["holding"], meter.get("alone", {}))
    inputs = Table(meter["input"], {}) if "input" in meter else holding
    return ModbusSlaveContext(hr=holding, ir=inputs, zero_mode=True)


async def serve(kind, where, meters):
    context = ModbusServerContext({int(address): slave(meter) for address, meter in meters.items()}, single=False)
    if kind == "serial":
        server = ModbusSerialServer(context, ModbusRtuFramer, port=where, baudrate=9600, ignore_missing_slaves=True)
        await server.start()
    else:
        server = ModbusTcpServer(context, ModbusSocketFramer, address=("127.0.0.1", int(where)), allow_reuse_address=True)
    print("Ready", flush=True)
    await server.serve_forever()


asyncio.run(serve(sys.argv[1], sys.argv[2], json.loads(sys.argv[3])))
