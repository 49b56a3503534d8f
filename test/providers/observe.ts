export const messagesIn = (notes) => notes.map(({ message }) => message).join('\n');

export const warningsIn = (plan) => messagesIn(plan.warnings);

export const bodiesOf = (world) =>
  world.writes().map(({ request }) => JSON.parse(request.body || '{}'));

export const logins = ({ served }) => served.exchanges.filter(({ purpose }) => purpose === 'login');
