import type { Field, ReferenceTarget } from '../../providers/appgate/catalogue/model.js';
import { kindEntries, type KindName } from './kinds.js';

export type Correction = (field: Field) => Partial<Field>;

const refersTo =
  (...references: ReferenceTarget[]): Correction =>
  () => ({ references });
const idOf = (kind: KindName) => refersTo({ kind });
const nameOf = (kind: KindName) => refersTo({ kind, byName: true });
const secret: Correction = () => ({ secret: true });
const notSecret: Correction = () => ({ secret: undefined });
const text: Correction = () => ({ content: 'text' });
const ordered: Correction = () => ({ ordered: true });
const trackingId: Correction = () => ({ trackingId: true });
const readOnly: Correction = ({ versions }) => ({ readOnly: versions });
const emptyByDefault: Correction = ({ versions }) => ({ defaults: [{ value: [], versions }] });

const withoutValue =
  (wrong: string): Correction =>
  (field) => ({
    enum: Object.fromEntries(Object.entries(field.enum ?? {}).filter(([value]) => value !== wrong)),
  });

const optionalOnceDeprecated: Correction = ({ required, deprecated }) => ({
  required: required?.filter((version) => !deprecated?.includes(version)),
});

const remedyProvider = refersTo(
  { kind: 'mfaProviders', when: { field: 'type', value: 'OtpAuthentication' } },
  { kind: 'identityProviders', when: { field: 'type', value: 'PasswordAuthentication' } },
);

const privilegeScope = refersTo(
  ...kindEntries
    .filter(([kind, { nameField }]) => nameField === 'name' && kind !== 'tags')
    .map(([kind, { entity }]) => ({ kind, when: { field: 'target', value: entity } })),
  { kind: 'deviceScripts', when: { field: 'target', value: 'DeviceClaimScript' } },
  { kind: 'userScripts', when: { field: 'target', value: 'UserClaimScript' } },
);

const collectedSite = refersTo({
  kind: 'sites',
  pseudoIds: {
    '(all appliances)': '6f6fa9d9-17b2-4157-9f68-e97662acccdf',
    '(appliances without a site)': '6263435b-c9f6-4b7f-99f8-37e2e6b006a9',
  },
});

/**
 * What the descriptions get wrong or leave out. A key is the end of a field's path, which starts
 * with the kind and has `*` for each element. A key that matches no field stops the generator.
 */
export const corrections: Record<string, Correction> = {
  // References with no x-uuid-ref in any version, or with one that does not tell the whole story.
  'administrativeRoles.privileges.*.scope.ids.*': privilegeScope,
  'autoUpdateSettings.criteriaScript': idOf('criteriaScripts'),
  'dnsRules.actions.*.classification': idOf('dnsClassifications'),
  'dnsRules.actions.*.condition': idOf('conditions'),
  'identityProviders.ipPoolV4': idOf('ipPools'),
  'identityProviders.ipPoolV6': idOf('ipPools'),
  'identityProviders.userScripts.*': idOf('userScripts'),
  'policies.clientProfileSettings.profiles.*': idOf('clientProfiles'),
  identityProviderName: nameOf('identityProviders'),
  'portal.profiles.*': nameOf('clientProfiles'),
  'remedyMethods.*.providerId': remedyProvider,
  'userAction.providerId': remedyProvider,
  'logForwarder.sites.*': collectedSite,
  'metricsAggregator.sites.*': collectedSite,

  // Unmarked secrets: a private key, addresses that embed credentials, and SNMP communities.
  'identityProviders.decryptionKey': secret,
  'sumoLogicClients.*.url': secret,
  'awsResolvers.*.httpsProxy': secret,
  'snmpServer.snmpd.conf': secret,

  // Never returned, but nothing to hide.
  cidr: notSecret,
  file: notSecret,
  onBoardingOtpMessage: notSecret,
  onBoardingOtpProvider: notSecret,
  onBoardingType: notSecret,

  // Scripts and certificates. Uploads are known by their format.
  expression: text,
  'trustedCertificates.pem': text,
  'identityProviders.providerCertificate': text,
  'identityProviders.caCertificates.*': text,

  // Lists in order of preference or evaluation.
  'ipPools.ranges': ordered,
  'identityProviders.certificatePriorities': ordered,
  'conditions.remedyMethods': ordered,
  'dnsRules.actions': ordered,
  'dnsResolvers.*.servers': ordered,
  'dnsSettings.*.servers': ordered,
  'networking.dnsDomains': ordered,
  'networking.nics': ordered,
  dnsSearchDomains: ordered,
  dnsServers: ordered,
  hostnames: ordered,
  httpsCiphers: ordered,
  static: ordered,

  'httpsP12.id': trackingId,
  'proxyP12s.*.id': trackingId,
  'urlAccessP12s.*.id': trackingId,
  'externalProfiles.*.id': trackingId,
  'profileUrls.*.id': trackingId,

  // Required on the wire, but leaving them out of a declaration means none.
  'entitlements.actions': emptyByDefault,
  'entitlements.conditions': emptyByDefault,

  'clientInterface.overrideSpaMode': withoutValue('Disabled'),
  'appliances.peerInterface': optionalOnceDeprecated,
  'clientProfiles.exported': readOnly,
};
