# yaml-language-server: $schema=../../schemas/policy.json
project: acme

tapkey:
  office:
    connection:
      url: { env: TAPKEY_URL }
      tokenUrl: { env: TAPKEY_TOKEN_URL }
      ownerAccountId: '1'
      clientId: { env: TAPKEY_CLIENT_ID }
      clientSecret: { env: TAPKEY_CLIENT_SECRET }

    # A card cannot carry a marker, so the cards whose grants we manage are listed.
    scope:
      cards: [TK-0003]

    contacts:
      ada@example.com: { title: Ada Lindqvist }
      grace@example.com: { title: Grace Okafor }
      xenia@example.com: { title: Xenia Petrov, comment: Facilities manager }
      acme-sso#bob: { title: Bob Marsh } # signs in through the company's identity provider

    lockGroups:
      Second floor:
        description: Engineering and the machine room
        locks: [Lab, Server room]
      Ground floor:
        locks: [Entrance, C1-08-F0-94] # the id printed on the workshop's flinkey box

    grants:
      - { contact: ada@example.com, lock: Entrance }
      - { contact: ada@example.com, lockGroup: Second floor }
      - { contact: grace@example.com, lock: Entrance }
      - { contact: grace@example.com, lockGroup: Second floor, validBefore: 2040-06-30T00:00:00Z }
      - { contact: xenia@example.com, lockGroup: Ground floor }
      - { contact: xenia@example.com, lock: Archive }
      - contact: acme-sso#bob
        lockGroup: Ground floor
        schedule: { days: [mon, tue, wed, thu, fri], from: '07:00', until: '20:00' }
        timeZone: Europe/Berlin
      - card: TK-0003 # the night guard
        lock: Entrance
        schedule: { days: [fri, sat, sun], from: '22:00', until: '06:00' }
        timeZone: Europe/Berlin

    administrators:
      - contact: xenia@example.com
