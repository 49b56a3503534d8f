import { onTestFinished } from 'vitest';
import { AppgateStandIn } from '../../src/sandbox/appgate/index.js';
import { serve } from '../../src/sandbox/server/serve.js';

/** Serves a controller for one test and logs in to it. */
export async function start(options = {}) {
  const appgate = new AppgateStandIn(options);
  const served = await serve(appgate, { record: true });
  onTestFinished(() => served.close());
  const { APPGATE_URL, APPGATE_USERNAME, APPGATE_PASSWORD } = served.environment;
  let token;

  async function call(route, body, version = appgate.options.maxVersion) {
    const [method, path] = route.split(' ');
    const response = await fetch(APPGATE_URL + path, {
      method,
      headers: {
        accept:
          path === '/version'
            ? 'application/json'
            : `application/vnd.appgate.peer-v${version}+json`,
        authorization: `Bearer ${token}`,
        'content-type': 'application/json',
      },
      body: body && JSON.stringify(body),
    });
    const text = await response.text();
    return { status: response.status, body: text ? JSON.parse(text) : undefined };
  }

  async function logIn(password = APPGATE_PASSWORD) {
    const deviceId = '0b5c1d52-7c0e-4c55-9a53-3f1c1f0a6d11';
    const credentials = { providerName: 'local', username: APPGATE_USERNAME, password, deviceId };
    const reply = await call('POST /login', credentials);
    token = reply.body.token;
    return reply;
  }

  await logIn();
  return { appgate, call, logIn, exchanges: served.exchanges };
}
