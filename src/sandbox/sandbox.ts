import { AppgateStandIn } from './appgate/index.js';
import { BayoosoftStandIn } from './bayoosoft/index.js';
import { ButterflyMxStandIn } from './butterflymx/index.js';
import { EasySecureStandIn } from './easysecure/index.js';
import { FlinkeyStandIn } from './flinkey/index.js';
import { OneWelcomeStandIn } from './onewelcome/index.js';
import { serve, type ServeOptions } from './server/serve.js';
import type { StandIn } from './server/stand-in.js';
import { TapkeyStandIn } from './tapkey/index.js';

export interface Sandbox {
  /** The variables that the examples use. */
  readonly environment: Record<string, string>;
  close(): Promise<void>;
}

/** Serves a stand-in for every vendor, each holding the premises of the same made-up company. */
export async function startSandbox(options: ServeOptions = {}): Promise<Sandbox> {
  const standIns: StandIn[] = [
    new AppgateStandIn(),
    new TapkeyStandIn(),
    new BayoosoftStandIn(),
    new OneWelcomeStandIn(),
    new ButterflyMxStandIn(),
    new EasySecureStandIn(),
    new FlinkeyStandIn(),
  ];
  const servers = await Promise.all(standIns.map((standIn) => serve(standIn, options)));
  return {
    environment: {
      ...Object.fromEntries(servers.flatMap(({ environment }) => Object.entries(environment))),
      // A source that leaves out an address must not reach the real vendor from in here.
      GRANTLINE_LOOPBACK_ONLY: '1',
    },
    async close() {
      await Promise.all(servers.map((server) => server.close()));
    },
  };
}
