# promtool test rules deploy/prometheus/canary-alerts-test.yaml
rule_files: [../helm/loadctl/canary-alerts.yaml]
evaluation_interval: 30s
tests:
  - name: old loss, a few duplicates and 5 s of delay raise nothing, nor does a load test
    interval: 30s
    input_series:
      - {series: 'loadctl_place_observed{run="canary", place="a"}', values: 1x20 0 1x20}
      - {series: 'loadctl_place_expected_total{run="canary", place="a"}', values: 0+3000x40}
      - {series: 'loadctl_place_received_total{run="canary", place="a"}', values: 0+3000x40}
      - {series: 'loadctl_place_overdue_total{run="canary", place="a"}', values: 7x40}
      - {series: 'loadctl_place_overdue_now{run="canary", place="a"}', values: 7x40}
      - {series: 'loadctl_place_unconfirmed_now{run="canary", place="a"}', values: 0x20 900x20}
      - {series: 'loadctl_place_duplicates_total{run="canary", place="a"}', values: 0x10 50x30}
      - {series: 'loadctl_place_latency_seconds_bucket{run="canary", place="a", le="5.0"}', values: 0x40}
      - {series: 'loadctl_place_latency_seconds_bucket{run="canary", place="a", le="10.0"}', values: 0+3000x40}
      - {series: 'loadctl_place_latency_seconds_bucket{run="canary", place="a", le="+Inf"}', values: 0+3000x40}
      - {series: 'loadctl_place_overdue_now{run="nightly", place="a"}', values: 0+30x40}
    promql_expr_test:
      - {expr: 'count_over_time(ALERTS{alertstate="firing"}[20m])', eval_time: 20m, exp_samples: []}

  - name: each fault raises its own alerts and no others
    interval: 30s
    input_series:
      - {series: 'loadctl_place_observed{run="canary", place="drops-all"}', values: 1x40}
      - {series: 'loadctl_place_received_total{run="canary", place="drops-all"}', values: 0x40}
      - {series: 'loadctl_place_overdue_total{run="canary", place="drops-all"}', values: 0+3000x40}
      - {series: 'loadctl_place_overdue_now{run="canary", place="drops-all"}', values: 0+3000x40}
      - {series: 'loadctl_place_observed{run="canary", place="gone"}', values: 0x40}
      - {series: 'loadctl_place_received_total{run="canary", place="gone"}', values: 0x40}
      - {series: 'loadctl_place_overdue_total{run="canary", place="gone"}', values: 0x40}
      - {series: 'loadctl_place_overdue_now{run="canary", place="gone"}', values: 0x40}
      - {series: 'loadctl_place_unconfirmed_now{run="canary", place="doubtful"}', values: 0+30x40}
      - {series: 'loadctl_place_duplicates_total{run="canary", place="repeats"}', values: 0+1x40}
      - {series: 'loadctl_place_unwanted_total{run="canary", place="leaks"}', values: 0x38 1 1}
      - {series: 'loadctl_place_latency_seconds_bucket{run="canary", place="slow", le="10.0"}', values: 0x40}
      - {series: 'loadctl_place_latency_seconds_bucket{run="canary", place="slow", le="20.0"}', values: 0+3000x40}
      - {series: 'loadctl_place_latency_seconds_bucket{run="canary", place="slow", le="+Inf"}', values: 0+3000x40}
      - {series: 'loadctl_place_expected_total{run="canary-refused", place="a"}', values: 5x40}
    promql_expr_test:
      - expr: count by (alertname, place) (ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples:
          - {labels: '{alertname="LogCanaryMessagesOverdue", place="drops-all"}', value: 1}
          - {labels: '{alertname="LogCanaryNothingArrives", place="drops-all"}', value: 1}
          - {labels: '{alertname="LogCanaryCannotObserve", place="gone"}', value: 1}
          - {labels: '{alertname="LogCanaryCannotObserve", place="doubtful"}', value: 1}
          - {labels: '{alertname="LogCanaryDuplicates", place="repeats"}', value: 1}
          - {labels: '{alertname="LogCanaryUnwantedMessages", place="leaks"}', value: 1}
          - {labels: '{alertname="LogCanarySlow", place="slow"}', value: 1}
          - {labels: '{alertname="LogCanaryCannotSend"}', value: 1}

  - name: one message raises the alert at once, which ends when it arrives; and a canary is missed
    interval: 30s
    input_series:
      - {series: 'loadctl_place_observed{run="canary", place="a"}', values: 1x6 stale}
      - {series: 'loadctl_place_overdue_now{run="canary", place="a"}', values: 7 7 8 8 7 7 7 stale}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 1m
        exp_samples: [{labels: '{alertname="LogCanaryMessagesOverdue"}', value: 1}]
      - {expr: 'ALERTS{alertstate="firing"}', eval_time: 2m, exp_samples: []}
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 10m
        exp_samples: [{labels: '{alertname="LogCanaryAbsent"}', value: 1}]
