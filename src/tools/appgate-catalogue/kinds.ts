export interface KindSource {
  path: string;
  /** What `x-uuid-ref` and role privileges call the kind; also the stem of its input type. */
  entity: string;
  nameField?: string;
  /** The variant of an object without `type`, and of versions from before the variants. */
  defaultVariant?: string;
}

const named = (path: string, entity: string): KindSource => ({ path, entity, nameField: 'name' });

export const kindSources = {
  administrativeRoles: named('/administrative-roles', 'AdministrativeRole'),
  applianceCustomizations: named('/appliance-customizations', 'ApplianceCustomization'),
  appliances: named('/appliances', 'Appliance'),
  blacklist: { path: '/blacklist', entity: 'BlacklistEntry', nameField: 'userDistinguishedName' },
  clientProfiles: { ...named('/client-profiles', 'ClientProfile'), defaultVariant: 'Profile' },
  conditions: named('/conditions', 'Condition'),
  criteriaScripts: named('/criteria-scripts', 'CriteriaScript'),
  deviceScripts: named('/device-scripts', 'DeviceScript'),
  dnsClassifications: named('/dns-classifications', 'DnsClassification'),
  dnsRules: named('/dns-rules', 'DnsRule'),
  entitlementScripts: named('/entitlement-scripts', 'EntitlementScript'),
  entitlements: named('/entitlements', 'Entitlement'),
  identityProviders: named('/identity-providers', 'IdentityProvider'),
  ipPools: named('/ip-pools', 'IpPool'),
  localUsers: named('/local-users', 'LocalUser'),
  mfaProviders: named('/mfa-providers', 'MfaProvider'),
  policies: named('/policies', 'Policy'),
  ringfenceRules: named('/ringfence-rules', 'RingfenceRule'),
  secrets: named('/secrets', 'Secret'),
  serviceUsers: named('/service-users', 'ServiceUser'),
  sites: named('/sites', 'Site'),
  tags: named('/tags', 'Tag'),
  trustedCertificates: named('/trusted-certificates', 'TrustedCertificate'),
  userScripts: named('/user-scripts', 'UserScript'),

  adminMfaSettings: { path: '/admin-mfa-settings', entity: 'AdminMfaSettings' },
  autoUpdateSettings: { path: '/auto-update-settings', entity: 'AutoUpdateSettings' },
  clientConnections: { path: '/client-connections', entity: 'ClientConnections' },
  globalSettings: { path: '/global-settings', entity: 'GlobalSettings' },
  riskModel: { path: '/risk-model', entity: 'RiskModel' },
  ztpSettings: { path: '/ztp/settings', entity: 'ZtpSettings' },
} satisfies Record<string, KindSource>;

export type KindName = keyof typeof kindSources;

export const kindEntries = Object.entries(kindSources) as [KindName, KindSource][];

export function kindOfEntity(entity: string): KindName | undefined {
  return kindEntries.find(([, source]) => source.entity === entity)?.[0];
}
