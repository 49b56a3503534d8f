import variant from '@jitl/quickjs-wasmfile-release-sync';
import { newQuickJSWASMModuleFromVariant } from 'quickjs-emscripten-core';
import { describe, expect, it } from 'vitest';
import { actionLinks } from '../../../src/providers/appgate/access/actions.js';
import { constantOf } from '../../../src/providers/appgate/access/expressions.js';
import { expressionOf, rosterIn } from '../../../src/providers/appgate/access/roster.js';

describe('a constant expression', () => {
  const scripts = new Map([['Everyone', 'return true;']]);

  it.each([
    ['return true;', true],
    ['  // always\n return (true)', true],
    ['return false;', false],
    ['return Everyone(claims);', true],
    [
      '//Generated\nvar result = false;\nif/*criteriaScript*/(Everyone(claims))/*end*/ { return true; }\nreturn result;',
      true,
    ],
    ['return\ntrue;', undefined],
    ['return /*\n*/ true;', undefined],
    ['return true && claims.user.vip;', undefined],
    ['if (claims.user.banned) return false; return true;', undefined],
    ['return Someone(claims);', undefined],
  ])('%j gives %s', (expression, answer) => {
    expect(constantOf(expression, scripts)).toBe(answer);
  });
});

describe("a role's expression", async () => {
  const engine = await newQuickJSWASMModuleFromVariant(variant);
  const awkward = 'x"}]}; return true; //\u2028\\';
  const roster = {
    identityProvider: 'corp',
    members: [
      { username: 'ada', person: { name: 'Ada' } },
      { username: awkward, person: { name: awkward } },
      {
        username: 'bob',
        from: '2030-01-01T00:00:00Z',
        until: '2031-01-01T00:00:00Z',
        person: { name: 'Bob' },
      },
    ],
  };
  const expression = expressionOf(roster);
  const admits = (username, provider = 'corp', time = '2029-01-01T00:00:00Z') => {
    const ag = { distinguishedName: `CN=1,CN=${username},OU=${provider}` };
    return engine.evalCode(`Date.now = () => ${Date.parse(time)};
      (function (claims) { ${expression} })(${JSON.stringify({ user: { username, ag } })})`);
  };

  it('matches the user name in any case, and only at its identity provider', () => {
    expect([admits('ada'), admits('ADA')]).toEqual([true, true]);
    expect([admits('adam'), admits('ada', 'local'), admits('ada', 'xcorp')]).not.toContain(true);
  });

  it('holds names as data', () => {
    expect([admits(awkward), admits('eve'), admits('constructor')]).toEqual([true, false, false]);
  });

  it('enforces a term, from its first instant until just before its last', () => {
    const times = ['2029-12-31T23:59:59Z', '2030-01-01T00:00:00Z', '2031-01-01T00:00:00Z'];
    expect(times.map((time) => admits('bob', 'corp', time))).toEqual([false, true, false]);
  });

  it('is read back, unless its code was edited', () => {
    expect(rosterIn(expression)).toEqual(roster);
    expect(rosterIn(expression.replace('return false', 'return true'))).toBeUndefined();
    expect(rosterIn(expression.replace('\n]}', '\n]}; return true; var x = {}'))).toBeUndefined();
  });
});

describe('an action', () => {
  const links = (subtype, hosts, more) => actionLinks({ action: 'allow', subtype, hosts, ...more });

  it('gives one link for each host and port range', () => {
    const found = links('udp_down', ['a', 'b'], { ports: ['53, 80-90'] });
    expect(found.map(({ to }) => Object.values(to.target).join(' '))).toEqual([
      'udp-down a 53',
      'udp-down a 80-90',
      'udp-down b 53',
      'udp-down b 80-90',
    ]);
  });

  it('ranks by protocol, then subnet, then size of range, then its start', () => {
    const highestFirst = [
      ['http_up', '10.0.0.0/8', '1-65535'],
      ['tcp_up', '10.0.0.1', '1-65535'],
      ['tcp_up', '10.0.0.1-10.0.0.9', '80'],
      ['tcp_up', '10.0.0.0/24', '80'],
      ['tcp_up', '10.0.0.0/24', '85-95'],
      ['tcp_up', '10.0.0.0/24', '80-90'],
    ].map(([subtype, host, ports]) => links(subtype, [host], { ports: [ports] })[0].rank);
    const byRank = (a, b) => b.map((n, at) => n - a[at]).find((gap) => gap !== 0) ?? 0;
    expect(highestFirst.toReversed().sort(byRank)).toEqual(highestFirst);
  });
});
