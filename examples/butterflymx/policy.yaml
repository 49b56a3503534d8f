# yaml-language-server: $schema=../../schemas/policy.json
project: acme

butterflymx:
  house:
    connection:
      url: { env: BUTTERFLYMX_URL }
      tokenUrl: { env: BUTTERFLYMX_TOKEN_URL }
      building: Acme House
      # A pipeline logs in with a refresh token instead: see docs/vendors/butterflymx.md.
      accessToken: { env: BUTTERFLYMX_ACCESS_TOKEN }

    # Whatever is in here and not declared below is revoked.
    scope:
      units: [Office 1, Office 2]
      keychains: [Acme *]

    tenants:
      ada@example.com:
        first_name: Ada
        last_name: Lindqvist
        unit: Office 1
        accessGroups: [Default, Parking]
        pin: { env: BUTTERFLYMX_SAMPLE_PIN }
      bob@example.com:
        first_name: Bob
        last_name: Marsh
        unit: Office 1
        accessGroups: [Default, Cyclists]
      nora@example.com:
        first_name: Nora
        last_name: Jensen
        unit: Office 2
        accessGroups: [Default]
        until: 2039-12-31
        timeZone: Europe/Berlin

    # A keychain lasts a year at most. These lie far ahead so that the example does not run out.
    keychains:
      Acme cleaners:
        unit: Office 1
        doors: [Front door]
        from: 2040-01-02
        until: 2040-12-21
        schedule: { days: [tue, fri], from: '18:00', until: '21:00' }
        timeZone: Europe/Berlin
        recipients: [kim@cleaners.example.org, '+1 202 555 0143']
      Acme roof survey:
        tenant: ada@example.com
        doors: [Front door, Roof]
        oneTime: true
        from: 2040-03-05 09:00
        until: 2040-03-05 17:00
        timeZone: Europe/Berlin
        recipients: [surveyor@example.org]

    webhooks:
      - url: https://hooks.example.com/doors
        bindings:
          - { resource_type: door_release, actions: [create] }
