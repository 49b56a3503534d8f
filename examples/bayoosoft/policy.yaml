# yaml-language-server: $schema=../../schemas/policy.json
project: acme
timeZone: Europe/Berlin

people:
  Ada: { email: ada@example.com }
  Grace: { email: grace@example.com }
  Quinn: { email: quinn@example.com }

roles:
  Database team:
    members: [Ada, Grace]
    grants:
      files:
        write: ['\\files\acme\Projects']
        read: [https://intranet.example.com/handbook]
  Bookkeeping:
    members:
      - { person: Quinn, until: 2039-12-31 }
    grants:
      files:
        profiles: [Accountants]
        items: { Applications/Ledger: [view, book] }

bayoosoft:
  files:
    connection:
      url: { env: BAYOOSOFT_URL }
      username: { env: BAYOOSOFT_USERNAME }
      password: { env: BAYOOSOFT_PASSWORD }
    accounts: ACME\{user}
    timeZone: Europe/Berlin
    groups: [ACME\staff] # the API does not tell a group from a user
    exclusive: ['\\files\acme\Finance'] # what was given here by hand is revoked

    folders:
      \\files\acme\Projects:
        collection: \\files\acme
        owners: [ACME\ada]
        responsibles: [ACME\ada, ACME\grace]

    profiles:
      Auditors:
        responsibles: [ACME\nora]
        initial: { description: Reads the books for the annual audit }

    memberships:
      - { profile: Auditors, user: ACME\vera, valid_through: 2039-03-31 }

    permissions:
      - { folder: \\files\acme\Finance, profile: Accountants, permission: write }
      - { folder: \\files\acme\Finance, profile: Auditors, permission: read }
      - { folder: \\files\acme\Engineering, group: ACME\engineering, permission: write }
      - { item: Applications/CRM, user: ACME\rosa, permission: owner }
      - { item: Applications/Ledger, profile: Auditors, permission: view }
