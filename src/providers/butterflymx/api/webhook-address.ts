import type { Binding } from '../kinds/webhooks.js';

/*
 * A webhook has no free text, but the fragment of its address is stored and never sent to the
 * receiver. It holds the marker, and the bindings too, which the vendor may not return:
 *
 *   https://hooks.example.com/door#grantline=acme&on=call.create.status_update
 */

export interface WebhookAddress {
  readonly url: string;
  readonly query: string;
  readonly project?: string;
  readonly bindings?: Binding[];
}

export function joinAddress({ url, query, project = '', bindings = [] }: WebhookAddress): string {
  const fragment = new URLSearchParams({ grantline: project });
  for (const { resource_type, actions } of bindings) {
    fragment.append('on', [resource_type, ...actions].join('.'));
  }
  return `${url}${query && `?${query}`}#${fragment.toString()}`;
}

export function splitAddress(address: string): WebhookAddress {
  const [sent = '', ...afterHash] = address.split('#');
  const [url = '', ...afterMark] = sent.split('?');
  const query = afterMark.join('?');
  const fragment = new URLSearchParams(afterHash.join('#'));
  const project = fragment.get('grantline');
  if (!project) return { url, query };

  const bindings = fragment.getAll('on').map((recorded) => {
    const [resource_type = '', ...actions] = recorded.split('.');
    return { resource_type, actions };
  });
  return { url, query, project, bindings };
}
