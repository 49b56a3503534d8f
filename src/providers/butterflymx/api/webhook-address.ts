import type { Binding } from '../kinds/webhooks.js';

/*
 * A webhook has no free text, but the fragment of its address is stored and never sent to the
 * receiver. It holds the marker, the part of the path that is no secret, and the bindings, which
 * the vendor may not return:
 *
 *   https://hooks.example.com/door/T0KEN#grantline=acme&path=%2Fdoor&on=call.create.status_update
 */

export interface WebhookAddress {
  /** The part that may be shown. */
  readonly url: string;
  readonly secretPath: string;
  readonly query: string;
  readonly project?: string;
  readonly bindings?: Binding[];
}

const ORIGIN = /^[^/]*\/*[^/]*/;

export function joinAddress(address: WebhookAddress): string {
  const { url, query, project = '', bindings = [] } = address;
  const fragment = new URLSearchParams({ grantline: project, path: url.replace(ORIGIN, '') });
  for (const { resource_type, actions } of bindings) {
    fragment.append('on', [resource_type, ...actions].join('.'));
  }
  return `${withSecretPath(address)}${query && `?${query}`}#${fragment.toString()}`;
}

export function withSecretPath({ url, secretPath }: Pick<WebhookAddress, 'url' | 'secretPath'>) {
  return secretPath ? `${url}/${secretPath}` : url;
}

/** Many receivers put their token in the path, so all that no marker vouches for is secret. */
export function splitAddress(address: string): WebhookAddress {
  const [sent = '', ...afterHash] = address.split('#');
  const [beforeQuery = '', ...afterMark] = sent.split('?');
  const fragment = new URLSearchParams(afterHash.join('#'));
  const parts = {
    ...splitPath(beforeQuery, fragment.get('path') ?? ''),
    query: afterMark.join('?'),
  };
  const project = fragment.get('grantline');
  if (!project) return parts;

  const bindings = fragment.getAll('on').map((recorded) => {
    const [resource_type = '', ...actions] = recorded.split('.');
    return { resource_type, actions };
  });
  return { ...parts, project, bindings };
}

function splitPath(address: string, vouchedFor: string) {
  const path = address.replace(ORIGIN, '');
  const origin = address.slice(0, address.length - path.length).replace(/\/\/.*@/, '//(secret)@');
  const shown = `${path}/`.startsWith(`${vouchedFor}/`) ? vouchedFor : '';
  const secretPath = path.slice(`${shown}/`.length);
  return { url: origin + (secretPath ? shown : path), secretPath };
}
