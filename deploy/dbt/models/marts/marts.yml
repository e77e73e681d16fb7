models:
  - name: daily_revenue
    description: What advertisers spent and what their conversions were worth, by UTC day, in US dollars.
    data_tests: [not_empty]
    columns:
      - name: day
        data_tests: [unique, not_null]
      - name: unpriced
        description: Events that are not in the sums of money, for want of a price or an exchange rate.

  - name: campaign_performance
    description: A campaign's day. When you group further, divide the sums again.
    data_tests:
      - not_empty
      - one_row_per: {arguments: {columns: [day, campaign_id]}}

  - name: publisher_performance
    description: A publisher's day, for as long as the facts are kept. A null publisher has what named none.
    data_tests:
      - not_empty
      - one_row_per: {arguments: {columns: [day, publisher_id]}}
    columns:
      - name: ecpm
        description: US dollars per thousand impressions that have a price.

  - name: supply_performance
    description: A site's or an app's day in one country, as of the last settlement. Empty before the first.
    data_tests:
      - one_row_per: {arguments: {columns: [day, publisher_id, site_domain, app_bundle, country]}}
    columns:
      - name: billable_spend_usd
        description: The spend that may be billed, before the publisher's share.
      - name: ecpm
        description: US dollars per thousand impressions, with or without a price, as in the API.

  - name: bidder_performance
    description: A bidder's day with one publisher, by deal and media type, as of the last settlement. Empty before the first.
    data_tests:
      - one_row_per: {arguments: {columns: [day, publisher_id, bidder_id, deal_id, media_type]}}

  - name: statement_totals
    description: One statement, in its own currency. Empty before the first month is closed.
    data_tests:
      - one_row_per: {arguments: {columns: [period, party_type, party_id, currency]}}
    columns:
      - name: total
        description: What an advertiser owes or a publisher is owed, which is net plus adjustments.
      - name: total_usd
        description: The total in US dollars, not rounded. It is the only amount that adds up across currencies.

  - name: campaign_margins
    description: A campaign's month, open or closed. An advertiser's own fees have no campaign, and a publisher's no advertiser.
    data_tests:
      - one_row_per: {arguments: {columns: [period, advertiser_id, campaign_id]}}
    columns:
      - name: margin_usd
        description: Charges less payouts, and less spend that has no publisher.
