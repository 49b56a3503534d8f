/*
 * What an app and a flinkey box say to each other over Bluetooth: the custom data of a Tapkey
 * trigger-lock command, and the feedback that comes back. It imports nothing, so it runs anywhere.
 */

const COMMAND_LENGTH = 16;
const COMMAND_VERSION = 1;
const CRC_POLYNOMIAL = 0x1d;

const LOCK_BOX = 0x01;
const UNLOCK_BOX = 0x02;
const LOCK_CAR = 0x04;
const UNLOCK_CAR = 0x08;
const STATUS = 0x10;
const READ_NFC = 0x20;

const COMMANDS = {
  unlockCarUnlockBox: UNLOCK_CAR | UNLOCK_BOX | STATUS,
  unlockCarLockBox: UNLOCK_CAR | LOCK_BOX | STATUS,
  lockCarLockBox: LOCK_CAR | LOCK_BOX | STATUS,
  status: STATUS,
  readNfc: READ_NFC,
};

const HEADER_LENGTH = 2;
const SHORTEST_FEEDBACK = 5;
const LEGACY_LENGTH = 10;
const STATUS_GROUP = 1;
const NFC_GROUP = 3;
const MOST_TAGS = 3;

export type BoxCommand = keyof typeof COMMANDS;

export interface CommandOptions {
  /** Also read the NFC tags in the box. */
  readonly readNfc?: boolean;
  /** Milliseconds since 1970. Defaults to now. */
  readonly time?: number;
}

export interface BoxStatus {
  /** Percent. */
  readonly batteryStateOfCharge: number;
  readonly batteryIsCharging: boolean;
  readonly batteryChargerIsConnected: boolean;
  readonly drawerIsOpen: boolean;
  readonly drawerIsUnlocked: boolean;
}

/** The answer to a command. Nothing in it tells whether the car is locked. */
export interface Feedback {
  readonly format: 'v3';
  /** Absent where the box sent only tags. */
  readonly status?: BoxStatus;
  /** Up to three, in upper-case hex. */
  readonly nfcTagUids: readonly string[];
}

/** The answer of an older box, or of any box to a trigger with no command. */
export interface LegacyFeedback {
  readonly format: 'legacy';
  readonly state: 'locked' | 'unlocked' | 'drawerOpen';
  /** Percent. Absent for a box whose id starts with C1, which does not measure it. */
  readonly batteryStateOfCharge?: number;
}

export class FeedbackError extends Error {
  override readonly name = 'FeedbackError';
}

export function buildCommand(command: BoxCommand, options: CommandOptions = {}): Uint8Array {
  const { readNfc = false, time = Date.now() } = options;
  if (!Object.hasOwn(COMMANDS, command)) {
    throw new RangeError(`The command must be one of ${Object.keys(COMMANDS).join(', ')}.`);
  }
  if (!Number.isSafeInteger(time) || time < 0) {
    throw new RangeError('The time must be a whole number of milliseconds since 1970.');
  }
  const bytes = new Uint8Array(COMMAND_LENGTH);
  const view = new DataView(bytes.buffer);
  view.setUint8(1, COMMAND_LENGTH);
  view.setUint16(2, COMMAND_VERSION, true);
  view.setBigUint64(4, BigInt(time), true);
  view.setUint8(12, COMMANDS[command] | (readNfc ? READ_NFC : 0));
  view.setUint8(0, crc8(bytes.subarray(1)));
  return bytes;
}

/** `boxId` is the id printed on the box. Throws a `FeedbackError` for malformed bytes. */
export function parseFeedback(bytes: Uint8Array, boxId = ''): Feedback | LegacyFeedback {
  if (bytes.length === LEGACY_LENGTH) return parseLegacy(bytes, boxId);
  if (bytes.length < SHORTEST_FEEDBACK) throw new FeedbackError('The feedback is too short.');

  const groups = groupsOf(bytes);
  const [status, tags] = [groups.get(STATUS_GROUP), groups.get(NFC_GROUP)];
  if (!status && !tags) throw new FeedbackError('The feedback holds neither a status nor tags.');
  return {
    format: 'v3',
    ...(status && { status: parseStatus(status) }),
    nfcTagUids: tags ? parseTags(tags) : [],
  };
}

function crc8(bytes: Uint8Array): number {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x80 ? CRC_POLYNOMIAL : 0)) & 0xff;
  }
  return crc;
}

/** Each group is a number, a size and a payload. One byte left over at the end means nothing. */
function groupsOf(bytes: Uint8Array): Map<number, Uint8Array> {
  const groups = new Map<number, Uint8Array>();
  for (let rest = bytes.subarray(HEADER_LENGTH); rest.length >= 2;) {
    const [number = 0, size = 0] = rest;
    groups.set(number, take(rest.subarray(2), size, `Group ${number}`));
    rest = rest.subarray(2 + size);
  }
  return groups;
}

function parseStatus(payload: Uint8Array): BoxStatus {
  const [battery = 0, charger = 0, drawer = 0] = take(payload, 3, 'The status');
  return {
    batteryStateOfCharge: battery & 0x7f,
    batteryIsCharging: Boolean(battery & 0x80),
    batteryChargerIsConnected: Boolean(charger & 0x80),
    drawerIsOpen: Boolean(drawer & 0x80),
    drawerIsUnlocked: Boolean(drawer & 0x40),
  };
}

function parseTags(payload: Uint8Array): string[] {
  const uids: string[] = [];
  for (let rest = payload; rest.length > 0 && uids.length < MOST_TAGS;) {
    const [lead = 0] = rest;
    const uid = take(rest.subarray(1), lead & 0x0f, 'A tag');
    if (uid.length > 0) uids.push(toHex(uid));
    rest = rest.subarray(1 + uid.length);
  }
  return uids;
}

function parseLegacy(bytes: Uint8Array, boxId: string): LegacyFeedback {
  const [lock = 0, drawer = 0] = [bytes[1], bytes[6]];
  const closedState = lock & 0x80 ? 'unlocked' : 'locked';
  const batteryStateOfCharge = Math.round(((drawer >> 2) / 63) * 10_000) / 100;
  return {
    format: 'legacy',
    state: drawer & 0x01 ? 'drawerOpen' : closedState,
    ...(!/^C1/i.test(boxId) && { batteryStateOfCharge }),
  };
}

function take(bytes: Uint8Array, length: number, what: string): Uint8Array {
  if (bytes.length >= length) return bytes.subarray(0, length);
  throw new FeedbackError(`${what} needs ${length} bytes, but the feedback has ${bytes.length}.`);
}

function toHex(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).toUpperCase().padStart(2, '0')).join('');
}
