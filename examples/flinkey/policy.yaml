# yaml-language-server: $schema=../../schemas/policy.json
project: acme

flinkey:
  fleet:
    connection:
      url: { env: FLINKEY_URL }
      apiKey: { env: FLINKEY_API_KEY }
      customerId: { env: FLINKEY_CUSTOMER_ID }
      username: { env: FLINKEY_USERNAME }
      password: { env: FLINKEY_PASSWORD }
    # Every assignment to these cars is ours. The director's car is managed in the portal.
    scope:
      cars: [Pool car 1, Pool car 2, Van]
    assignments:
      - { user: xenia@example.com, car: Van }
      - { user: yusuf@example.com, car: Van, until: 2036-12-31, timeZone: Europe/Berlin }
      # The van goes to the trade fair.
      - user: rosa@example.com
        car: Van
        from: 2036-03-10 07:00
        until: 2036-03-14 19:00
        timeZone: Europe/Berlin

roles:
  Field sales:
    members: [rosa@example.com, sven@example.com, tara@example.com]
    grants:
      fleet: { cars: [Pool car 1, Pool car 2] }
