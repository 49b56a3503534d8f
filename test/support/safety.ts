/**
 * Watches every write to a world's stand-in. `oracle(standIn)` lists what is possible just then, as
 * `[who, point, situation]`; the situation (a time, a set of conditions) may be left out.
 */
export function watchAccess(world, oracle) {
  const look = () =>
    new Map([...oracle(world.standIn)].map((fact) => [JSON.stringify(fact), fact]));
  const states = [look()];
  world.served.observe = ({ purpose }) => {
    if (purpose === 'write') states.push(look());
  };

  return () => {
    world.served.observe = undefined;
    const [before, after] = [states[0], look()];
    const steady = [...before].filter(([key]) => after.has(key));
    const breaches = states.flatMap((state) => [
      ...[...state]
        .filter(([key]) => !before.has(key) && !after.has(key))
        .map(([, fact]) => ['exposure', ...fact]),
      ...steady.filter(([key]) => !state.has(key)).map(([, fact]) => ['interruption', ...fact]),
    ]);
    return { before: [...before.values()], after: [...after.values()], breaches };
  };
}

/** The breaches of the two safety rules that none of the plans named as a gap. */
export function unnamedBreaches(breaches, plans, covers) {
  const gaps = plans.flatMap((plan) => plan.gaps);
  return breaches.filter(
    ([type, who, point]) =>
      !gaps.some((gap) => gap.type === type && gap.who === who && covers(gap, point)),
  );
}

/** Whether an entry of a plan is about an oracle's point, where points are simply targets. */
export const isTarget = (entry, point) => entry.target === point;
