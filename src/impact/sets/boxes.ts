import ipaddr from 'ipaddr.js';
import type { Target } from '../../contract/access.js';

/** Both ends are included. */
export type Range = readonly [first: bigint, last: bigint];

export interface Rectangle {
  readonly addresses: Range;
  readonly ports: Range;
}

/** A target as a set of points. Only boxes of one `space` can overlap. A door is a single point. */
export interface Box extends Rectangle {
  readonly space: string;
  readonly family?: Family;
  readonly target: Target;
}

type Family = 'ipv4' | 'ipv6';

const BITS = { ipv4: 32n, ipv6: 128n };
const POINT: Range = [0n, 0n];
const ALL_PORTS: Range = [0n, 65535n];

export function boxOf(target: Target): Box {
  if ('name' in target) {
    return { space: describeTarget(target), addresses: POINT, ports: POINT, target };
  }
  const ports = target.ports === undefined ? ALL_PORTS : parsePorts(target.ports);
  const parsed = parseAddresses(target.host);
  if (parsed && ports) {
    return { space: `${target.protocol} ${parsed.family}`, ...parsed, ports, target };
  }

  // What is not understood is still compared, by its name.
  const name = ports ? target.host : `${target.host}:${target.ports}`;
  const space = `${target.protocol} named ${foldHost(name)}`;
  return { space, addresses: POINT, ports: ports ?? ALL_PORTS, target: { ...target, host: name } };
}

/** Case does not matter in a host name, but may in the rest of a resolver's URL. */
function foldHost(host: string): string {
  return host.includes('://') ? host : host.toLowerCase().replace(/\.$/, '');
}

export function parsePorts(written: string): Range | undefined {
  const [, first, last = first] = /^\s*(\d{1,5})\s*(?:-\s*(\d{1,5})\s*)?$/.exec(written) ?? [];
  if (first === undefined || last === undefined) return undefined;
  const range = [BigInt(first), BigInt(last)] as const;
  return range[0] <= range[1] && range[1] <= ALL_PORTS[1] ? range : undefined;
}

export function parseAddresses(written: string): { family: Family; addresses: Range } | undefined {
  const [, start = '', separator, end = ''] = /^([^/-]+)(?:([/-])([^/-]+))?$/.exec(written) ?? [];
  const first = parseAddress(start.trim());
  if (!first) return undefined;
  const { family, value } = first;

  if (separator === '/') {
    if (!/^\d{1,3}$/.test(end) || BigInt(end) > BITS[family]) return undefined;
    const hostMask = (1n << (BITS[family] - BigInt(end))) - 1n;
    return { family, addresses: [value & ~hostMask, value | hostMask] };
  }
  const last = separator ? parseAddress(end.trim()) : first;
  return last?.family === family && last.value >= value
    ? { family, addresses: [value, last.value] }
    : undefined;
}

function parseAddress(written: string): { family: Family; value: bigint } | undefined {
  // The library also reads "10" and "0x7f.1" as addresses, which a policy would mean as names.
  const isAddress = written.includes(':')
    ? ipaddr.IPv6.isValid(written) && !written.includes('%')
    : ipaddr.IPv4.isValidFourPartDecimal(written);
  if (!isAddress) return undefined;
  const address = ipaddr.parse(written);
  const value = address.toByteArray().reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
  return { family: address.kind(), value };
}

export function describeTarget(target: Target): string {
  if ('name' in target) return target.level ? `${target.level} ${target.name}` : target.name;
  const box = boxOf(target);
  return describePart(box, box);
}

/** Names a part of a box: `tcp 10.1.0.128/25:443`. */
export function describePart({ target, family }: Box, { addresses, ports }: Rectangle): string {
  if ('name' in target) return describeTarget(target);
  const host = family ? describeAddresses(family, addresses) : target.host;
  if (ports[0] === ALL_PORTS[0] && ports[1] === ALL_PORTS[1]) return `${target.protocol} ${host}`;
  const portText = ports[0] === ports[1] ? `${ports[0]}` : `${ports[0]}-${ports[1]}`;
  return `${target.protocol} ${family === 'ipv6' ? `[${host}]` : host}:${portText}`;
}

function describeAddresses(family: Family, [first, last]: Range): string {
  const size = last - first + 1n;
  if (size === 1n) return describeAddress(family, first);
  const isSubnet = (size & (size - 1n)) === 0n && first % size === 0n;
  if (!isSubnet) return `${describeAddress(family, first)}-${describeAddress(family, last)}`;
  return `${describeAddress(family, first)}/${BITS[family] - BigInt(size.toString(2).length - 1)}`;
}

function describeAddress(family: Family, value: bigint): string {
  const hex = value.toString(16).padStart(Number(BITS[family]) / 4, '0');
  const address = ipaddr.fromByteArray([...Buffer.from(hex, 'hex')]);
  return address instanceof ipaddr.IPv6 ? address.toRFC5952String() : address.toString();
}
