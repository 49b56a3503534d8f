import { onTestFinished } from 'vitest';
import { AppgateStandIn } from '../../src/sandbox/appgate/index.js';
import { BayoosoftStandIn } from '../../src/sandbox/bayoosoft/index.js';
import { ButterflyMxStandIn } from '../../src/sandbox/butterflymx/index.js';
import { EasySecureStandIn } from '../../src/sandbox/easysecure/index.js';
import { FlinkeyStandIn } from '../../src/sandbox/flinkey/index.js';
import { OneWelcomeStandIn } from '../../src/sandbox/onewelcome/index.js';
import { serve } from '../../src/sandbox/server/serve.js';
import { TapkeyStandIn } from '../../src/sandbox/tapkey/index.js';
import { everyKind } from '../providers/appgate/samples.js';
import { GitHub } from '../support/forges.js';
import { OFFICE_CONNECTION, VPN_CONNECTION } from '../support/systems.js';
import { Canaries } from './canaries.js';

/** The keys under which a vendor hands out a secret of its own making. */
const ISSUED =
  /"(token|access_token|refresh_token|activationToken|pin_code|qr_code_url|instructions_url)":"([^"]+)"/g;

/** All seven vendors and a forge, and a policy for them, with a canary in every secret. */
export async function openEstate() {
  const canaries = new Canaries();
  const env = { GRANTLINE_LOOPBACK_ONLY: '1', GRANTLINE_BACKOFF_MS: '1' };
  const servers = {};
  for (const [vendor, standIn] of Object.entries(standInsWith(canaries))) {
    const served = await serve(standIn);
    onTestFinished(() => served.close());
    served.observe = ({ reply }) => {
      for (const [, key, value] of reply.body?.matchAll(ISSUED) ?? []) {
        canaries.watch(`${vendor} ${key}`, value);
      }
    };
    Object.assign(env, served.environment);
    servers[vendor] = served;
  }
  canaries.watch('GITHUB_TOKEN', servers.github.standIn.token);

  const secret = (name, value) => {
    env[name] = value;
    return { env: name };
  };
  return { canaries, env, servers, policy: policyWith(canaries, secret) };
}

function standInsWith(canaries) {
  const plant = (name) => canaries.plant(name);
  const inHeader = (name) => canaries.plant(name, '+/=');
  return {
    appgate: new AppgateStandIn({ bare: true, password: plant('APPGATE_PASSWORD') }),
    tapkey: new TapkeyStandIn({ clientSecret: plant('TAPKEY_CLIENT_SECRET') }),
    bayoosoft: new BayoosoftStandIn({ password: plant('BAYOOSOFT_PASSWORD') }),
    onewelcome: new OneWelcomeStandIn({
      credentials: {
        apiKey: inHeader('ONEWELCOME_API_KEY'),
        clientSecret: plant('ONEWELCOME_CLIENT_SECRET'),
        password: plant('ONEWELCOME_PASSWORD'),
      },
    }),
    butterflymx: new ButterflyMxStandIn({
      credentials: {
        accessToken: inHeader('BUTTERFLYMX_ACCESS_TOKEN'),
        clientSecret: plant('BUTTERFLYMX_CLIENT_SECRET'),
        refreshToken: plant('BUTTERFLYMX_REFRESH_TOKEN'),
      },
    }),
    easysecure: new EasySecureStandIn({ companyId: plant('EASYSECURE_COMPANY_ID') }),
    flinkey: new FlinkeyStandIn({
      apiKey: inHeader('FLINKEY_API_KEY'),
      password: plant('FLINKEY_PASSWORD'),
    }),
    github: new GitHub(),
  };
}

/** `{ clientId: { env: 'TAPKEY_CLIENT_ID' } }` */
function variables(vendor, ...keys) {
  const variable = (key) => `${vendor}_${key.replace(/[A-Z]/g, '_$&')}`.toUpperCase();
  return Object.fromEntries(keys.map((key) => [key, { env: variable(key) }]));
}

/** Every kind with every field, where each secret has a variable of its own. */
function appgateWith(canaries, secret) {
  let planted = 0;
  return JSON.parse(JSON.stringify(everyKind(23)), (field, value) => {
    if (value?.env === undefined) return value;
    const name = `APPGATE_${++planted}_${field.replace(/\W/g, '_')}`;
    const isKeyStore = ['content', 'webProxyKeyStore'].includes(field);
    return { ...value, ...secret(name, canaries.plant(name, isKeyStore ? '+/8=' : undefined)) };
  });
}

function policyWith(canaries, secret) {
  const user = 'ada@example.com';
  const login = ['tokenUrl', 'clientId', 'clientSecret'];
  return {
    project: 'acme',
    appgate: { vpn: { connection: VPN_CONNECTION, ...appgateWith(canaries, secret) } },
    tapkey: {
      office: {
        connection: OFFICE_CONNECTION,
        contacts: { [user]: {} },
        grants: [{ contact: user, lock: 'Entrance' }],
      },
    },
    bayoosoft: {
      files: {
        connection: variables('bayoosoft', 'url', 'username', 'password'),
        permissions: [{ item: 'Applications/CRM', user: 'ACME\\ada', permission: 'member' }],
      },
    },
    onewelcome: {
      portal: {
        connection: variables('onewelcome', 'url', ...login, 'username', 'password'),
        accessRoles: { Reader: {} },
        roleAssignments: [{ user, role: 'Reader' }],
      },
    },
    butterflymx: {
      house: {
        connection: {
          ...variables('butterflymx', 'url', ...login, 'refreshToken'),
          refreshTokenFile: 'refresh-token',
        },
        scope: { units: ['Office 1'], keychains: ['Acme *'] },
        tenants: {
          [user]: {
            unit: 'Office 1',
            pin: secret('TENANT_PIN', canaries.watch('TENANT_PIN', '058317')),
          },
        },
        keychains: {
          'Acme audit': {
            unit: 'Office 1',
            doors: ['Front door'],
            from: '2090-03-05T09:00:00Z',
            until: '2090-03-09T17:00:00Z',
            recipients: ['auditor@example.org'],
          },
        },
        webhooks: [
          {
            url: 'https://hooks.example.com/doors',
            secretPath: secret('WEBHOOK_PATH', canaries.plant('WEBHOOK_PATH', '')),
            query: secret('WEBHOOK_QUERY', `key=${canaries.plant('WEBHOOK_QUERY', '&v=2')}`),
            bindings: [{ resource_type: 'door_release', actions: ['create'] }],
          },
        ],
      },
    },
    easysecure: {
      doors: {
        connection: {
          ...variables('easysecure', 'url', 'companyId'),
          markerField: 'info14',
          timeZone: 'UTC',
        },
        users: {
          ada: {
            id: 1001,
            lastName: 'Lindqvist',
            groups: ['Office'],
            pin: secret('USER_PIN', canaries.watch('USER_PIN', '740926')),
          },
        },
      },
    },
    flinkey: {
      fleet: {
        connection: variables('flinkey', 'url', 'apiKey', 'customerId', 'username', 'password'),
        scope: { cars: ['Van'] },
        assignments: [{ user, car: 'Van' }],
      },
    },
  };
}
