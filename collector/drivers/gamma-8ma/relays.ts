import type { Modbus } from '../../line/modbus-device.ts';
import { UsageError } from '../../words/errors.ts';
import type { Setting, Value } from '../capabilities.ts';
import { optionIn } from '../codecs.ts';

const SWITCHES = 'whatever is wired to a relay that changes is switched within two seconds';

/** The states of one module's relays, each alone and all together, from `firstCoil`. */
export async function relaySettings(modbus: Modbus, firstCoil: number, isManual: boolean[]): Promise<Setting[]> {
  const coils = await modbus.readCoils(0, 8);
  const states = coils.slice(firstCoil, firstCoil + isManual.length);

  // Section 6.3.4: in automatic mode the device would acknowledge the write and ignore it.
  const requireManual = (relay: number) => {
    if (!isManual[relay]) throw new UsageError(`relay ${relay + 1} is in automatic mode; set its mode to manual first`);
  };

  const alone = states.map((state, relay): Setting => {
    const change = (text: string) => {
      const on = optionIn(text, ['off', 'on']) === 1;
      requireManual(relay);
      return { value: text, apply: () => modbus.writeCoil(firstCoil + relay, on), consequences: [SWITCHES] };
    };
    return { name: `relay_${relay + 1}.state`, value: state ? 'on' : 'off', volatile: true, change };
  });

  const changeAll = (text: string) => {
    if (!/^[01]+$/.test(text) || text.length !== states.length) {
      throw new UsageError(`expected a 0 or a 1 for each of the ${states.length} relays, found "${text}"`);
    }
    const wanted = [...text].map((digit) => digit === '1');
    for (const [relay, on] of wanted.entries()) if (on !== states[relay]) requireManual(relay);
    // Function 15 takes all eight or none, so the other module's are written as they are.
    const bits = coils
      .toSpliced(firstCoil, wanted.length, ...wanted)
      .reduce((sum, on, bit) => sum | (Number(on) << bit), 0);
    // A relay in automatic mode may switch by itself meanwhile, which says nothing about the write.
    const agreesWith = (expected: boolean[]) => (readBack: Value) =>
      expected.every((on, relay) => !isManual[relay] || String(readBack)[relay] === String(Number(on)));
    return {
      value: text,
      apply: () => modbus.writeCoils(0, 8, bits),
      isConfirmedBy: agreesWith(wanted),
      isAsBefore: agreesWith(states),
      consequences: [SWITCHES],
    };
  };
  return [...alone, { name: 'relays', value: states.map(Number).join(''), volatile: true, change: changeAll }];
}
