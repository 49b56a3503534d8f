# yaml-language-server: $schema=../../schemas/policy.json
project: acme

easysecure:
  doors:
    connection:
      url: { env: EASYSECURE_URL }
      companyId: { env: EASYSECURE_COMPANY_ID }
      markerField: info14
      timeZone: Europe/Amsterdam
      sync: autoSync
      locations: [1, 2]
    users:
      # Her role gives the id and the groups. This adds her card.
      ada:
        card: { id: 04D2E19A, custom: '2041' }
      xenia:
        id: 1024
        firstName: Xenia
        lastName: Petrov
        groups: [Office, Warehouse, Parking]
        card: { id: 04B7C05E, custom: '2042' }
        licensePlate: GH-238-K
        infoFields: { info1: Facilities }
      lift engineer:
        id: 5001
        firstName: Pieter
        lastName: Bakker
        groups: [Warehouse]
        until: 2036-06-30
        timeZone: Europe/Amsterdam
        isVisitor: true
        phone: '+31 6 5550 0142'
        syncToTapkey: true

people:
  ada:
    email: ada@example.com
    firstName: Ada
    lastName: Lindqvist
    identities: { doors: 1001 }
  # With no id stated, one is derived from the e-mail address.
  bob: { email: bob@example.com, firstName: Bob, lastName: Marsh }

roles:
  Staff:
    members: [ada, bob]
    grants:
      doors: { groups: [Office] }
  Database team:
    members: [ada]
    grants:
      doors: { groups: [Office, Server room] }
