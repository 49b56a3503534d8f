# yaml-language-server: $schema=../../schemas/policy.json
project: acme

appgate:
  vpn:
    connection:
      url: { env: APPGATE_URL }
      username: { env: APPGATE_USERNAME }
      password: { env: APPGATE_PASSWORD }
    accounts: '{user}' # ada@example.com signs in as ada

    sites:
      Berlin:
        networkSubnets: [10.1.0.0/16]

    appliances:
      Berlin gateway:
        hostname: gateway.berlin.example.com
        site: Berlin
        clientInterface: { hostname: gateway.berlin.example.com }
        networking:
          nics:
            - { name: eth0, enabled: true, ipv4: { dhcp: { enabled: true } } }
        gateway: { enabled: true }

    conditions:
      Managed device:
        expression: return claims.device.isUserAdmin === false;

    criteriaScripts:
      isEngineer:
        expression: |
          var groups = claims.user.groups || [];
          return groups.indexOf("engineering") >= 0 || groups.indexOf("dba") >= 0;

    entitlements:
      Intranet:
        site: Berlin
        conditions: [Always] # built in
        actions:
          - { subtype: tcp_up, action: allow, hosts: [10.1.0.10], ports: [443] }
      Postgres:
        site: Berlin
        conditions: [Managed device]
        tags: [databases]
        protect: true
        actions:
          - { subtype: tcp_up, action: allow, hosts: [10.1.0.5], ports: [5432] }
      Build farm:
        site: Berlin
        conditions: [Always]
        actions:
          - { subtype: tcp_up, action: allow, hosts: [10.1.8.0/24], ports: [22] }
      Ledger:
        site: Berlin
        conditions: [Managed device]
        actions:
          - { subtype: tcp_up, action: allow, hosts: [ledger.example.com], ports: [443] }

    policies:
      Staff:
        expression: return claims.user.groups.indexOf("staff") >= 0;
        entitlements: [Intranet]
        ringfenceRules: [Block-in] # built in
      Engineers:
        expression: return isEngineer(claims);
        entitlements: [Build farm]
      DBAs:
        expression: return claims.user.groups.indexOf("dba") >= 0;
        entitlementLinks: [databases]

people:
  ada: { email: ada@example.com, claims: { groups: [staff, dba] } }
  nora: { email: nora@example.com, claims: { groups: [staff, finance] } }
  omar: { email: omar@example.com, claims: { groups: [staff, finance] } }

roles:
  bookkeepers:
    members: [nora, omar]
    grants:
      vpn: { entitlements: [Ledger] }
