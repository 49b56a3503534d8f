import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { buildCommand, FeedbackError, parseFeedback } from '../../../src/providers/flinkey/box.js';

const bytes = (hex) => Uint8Array.from(Buffer.from(hex.replaceAll(' ', ''), 'hex'));
const time = 1706882019771;

describe('commands', () => {
  // The first four are the vendor's vectors. The others follow from the layout.
  it.each([
    ['unlockCarUnlockBox', false, '7E', '1A'],
    ['unlockCarLockBox', false, 'C4', '19'],
    ['lockCarLockBox', false, '16', '15'],
    ['status', false, 'C5', '10'],
    ['unlockCarUnlockBox', true, '34', '3A'],
    ['unlockCarLockBox', true, '8E', '39'],
    ['lockCarLockBox', true, '5C', '35'],
    ['status', true, '8F', '30'],
    ['readNfc', false, 'AA', '20'],
  ])('builds %s (NFC: %s)', (command, readNfc, crc, flags) => {
    expect(buildCommand(command, { readNfc, time })).toEqual(
      bytes(`${crc} 10 01 00 BB B1 18 6A 8D 01 00 00 ${flags} 00 00 00`),
    );
  });

  it('refuses an unknown command and an impossible time', () => {
    expect(() => buildCommand('toString')).toThrow(/must be one of/);
    for (const time of [-1, 0.5, NaN, 2 ** 64]) {
      expect(() => buildCommand('status', { time })).toThrow(/whole number/);
    }
  });
});

describe('feedback', () => {
  it.each([
    ['01 00 02 01 00 01 03 59 43 40 00 00', 89, true, []],
    ['01 00 02 01 00 01 03 5C 43 00 00 00', 92, false, []],
    ['01 00 01 03 5B 43 00', 91, false, []],
    [
      '01 00 02 01 00 03 10 07 04 18 58 DA 18 13 90 07 04 75 8E CA F2 62 81 01 03 56 41 40',
      86,
      true,
      ['041858DA181390', '04758ECAF26281'],
    ],
  ])("reads the vendor's vector %s", (hex, batteryStateOfCharge, drawerIsUnlocked, nfcTagUids) => {
    const idle = {
      batteryIsCharging: false,
      batteryChargerIsConnected: false,
      drawerIsOpen: false,
    };
    expect(parseFeedback(bytes(hex))).toEqual({
      format: 'v3',
      status: { ...idle, batteryStateOfCharge, drawerIsUnlocked },
      nfcTagUids,
    });
  });

  it('reads the high bits, and ignores a byte that is left over', () => {
    expect(parseFeedback(bytes('01 00 01 03 E4 80 80 FF')).status).toEqual({
      batteryStateOfCharge: 100,
      batteryIsCharging: true,
      batteryChargerIsConnected: true,
      drawerIsOpen: true,
      drawerIsUnlocked: false,
    });
  });

  it('skips empty tags, stops at three, and invents no status', () => {
    expect(parseFeedback(bytes('01 00 03 09 00 F1 0A 01 0B 01 0C 01 0D'))).toEqual({
      format: 'v3',
      nfcTagUids: ['0A', '0B', '0C'],
    });
  });

  it('reads a size of 128 or more as unsigned', () => {
    const feedback = parseFeedback(bytes(`01 00 09 80 ${'01'.repeat(128)} 01 03 5B 43 00`));
    expect(feedback.status.batteryStateOfCharge).toBe(91);
  });

  it.each([
    ['02 03', /too short/],
    ['02 03 02 01 02 03', /neither/],
    ['01 00 01 04 5B 43 00', /Group 1 needs 4 bytes/],
    ['01 00 01 02 5B 43 00 00', /status needs 3 bytes/],
    ['01 00 03 02 07 04 01 03 5B 43 00', /tag needs 7 bytes/],
  ])('refuses %s', (hex, message) => {
    expect(() => parseFeedback(bytes(hex))).toThrow(message);
  });

  it.each([
    ['4C 42 0F FA 50 08 00 37 00 D8', { state: 'locked' }],
    ['4F C1 0F F0 59 00 00 36 2A D9', { state: 'unlocked' }],
    ['0D C1 0F FF 00 19 03 00 00 B0', { state: 'drawerOpen' }],
    ['FF 3D 34 00 32 00 EC 28 FF 00', { batteryStateOfCharge: 93.65 }],
    ['00 00 00 00 00 00 00 00 00 00', {}],
  ])('reads the ten bytes %s in the legacy format', (hex, expected) => {
    expect(parseFeedback(bytes(hex))).toMatchObject({ format: 'legacy', ...expected });
  });

  it('gives no battery level for a C1 box', () => {
    expect(parseFeedback(bytes('FF 3D 34 00 32 00 EC 28 FF 00'), 'C1-08-F0-94')).toEqual({
      format: 'legacy',
      state: 'locked',
    });
  });
});

describe('fuzzing', () => {
  const settings = { seed: 6, numRuns: 500 };

  it('gives a sound result or a FeedbackError for any bytes, and reads none beyond them', () => {
    const byte = fc.oneof(fc.nat(7), fc.nat(255));
    const outcome = (input) => {
      try {
        return parseFeedback(input);
      } catch (error) {
        expect(error).toBeInstanceOf(FeedbackError);
        return error.message;
      }
    };
    const property = fc.property(fc.array(byte, { maxLength: 40, size: 'max' }), (values) => {
      const result = outcome(Uint8Array.from(values));
      const embedded = Uint8Array.from([1, 3, ...values, 1, 3, 9, 9, 9]).subarray(2, -5);
      expect(outcome(embedded)).toEqual(result);
      expect((result.nfcTagUids ?? []).join(' ')).toMatch(/^(([\dA-F]{2}){1,15}( |$)){0,3}$/);
    });
    fc.assert(property, settings);
  });

  it('finds the status and the tags among other groups, in any order', () => {
    const uids = fc.array(fc.uint8Array({ minLength: 4, maxLength: 10 }), { maxLength: 3 });
    const frame = fc.tuple(fc.nat(100), uids, fc.uint8Array({ minLength: 1 }));
    const order = fc.shuffledSubarray([0, 1, 2], { minLength: 3 });
    const property = fc.property(frame, order, ([battery, tags, noise], indexes) => {
      const group = (number, payload) => [number, payload.length, ...payload];
      const groups = [
        group(1, [battery, 0, 0]),
        group(
          3,
          tags.flatMap((uid) => [uid.length, ...uid]),
        ),
        group(7, noise),
      ];
      const feedback = parseFeedback(Uint8Array.of(1, 0, ...indexes.flatMap((at) => groups[at])));
      expect(feedback.status.batteryStateOfCharge).toBe(battery);
      expect(feedback.nfcTagUids.map(bytes)).toEqual(tags);
    });
    fc.assert(property, settings);
  });
});

it('imports nothing, so that an app can take it as it is', () => {
  const source = readFileSync(new URL('../../../src/providers/flinkey/box.ts', import.meta.url));
  expect(String(source)).not.toMatch(/^import |\bBuffer\b/m);
});
