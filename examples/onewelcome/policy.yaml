# yaml-language-server: $schema=../../schemas/policy.json
project: acme

people:
  ada: { email: ada@example.com }
  nora: { email: nora@example.com }
  omar: { email: omar@example.com }
  priya: { email: priya@example.com }
  rosa: { email: rosa@example.com }
  sven: { email: sven@example.com }

roles:
  Sales:
    members: [rosa, sven]
    grants:
      portal: { accessRoles: [Account manager], groups: [Partners/emea] }
  Payroll:
    # Omar was given "Payroll clerk" by hand. He is not listed here, so he loses it.
    members: [nora, priya]
    grants:
      portal: { accessRoles: [Payroll clerk] }

onewelcome:
  portal:
    connection:
      url: { env: ONEWELCOME_URL }
      eventsUrl: { env: ONEWELCOME_EVENTS_URL }
      tokenUrl: { env: ONEWELCOME_TOKEN_URL }
      clientId: { env: ONEWELCOME_CLIENT_ID }
      clientSecret: { env: ONEWELCOME_CLIENT_SECRET }
      username: { env: ONEWELCOME_USERNAME }
      password: { env: ONEWELCOME_PASSWORD }
    # The finance team maintains this role. Who holds it is decided here.
    scope: { accessRoles: [Payroll clerk] }
    auditEventType: 10001

    applicationCategories:
      Sales tools: { description: For everyone who talks to customers }
    applications:
      CRM:
        url: https://crm.example.com
        protocol: OAuth/OIDC
        identifier: crm
        applicationRoles: [Viewer, Editor, Admin]
        applicationCategories: [Sales tools]

    resourceTypes:
      Documents: {}
    resources:
      Price list: { privileges: [read, change], resourceTypes: [Documents] }

    accessRoles:
      Account manager:
        applications: { CRM: [Viewer, Editor] }
        resources: { Price list: [read, change] }
      Reseller:
        applications: { CRM: [Viewer] }
        resources: { Price list: [read] }
      CRM administrator:
        applications: { CRM: [Admin] }

    structures:
      Partners: { description: Resellers by region, isNested: true }
    groups:
      - { structure: Partners, code: emea, name: EMEA }
      - { structure: Partners, code: nordwind, name: Nordwind GmbH, groupParent: emea }

    users:
      lena@nordwind.example: { givenName: Lena, familyName: Vogt, firstGroup: Partners/nordwind }
    groupMemberships:
      - { user: lena@nordwind.example, group: Partners/nordwind }
    roleAssignments:
      - { user: lena@nordwind.example, role: Reseller, endDate: 2036-12-31T00:00:00Z }
      - { user: ada@example.com, role: CRM administrator }
