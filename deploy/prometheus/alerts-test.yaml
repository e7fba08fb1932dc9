# promtool test rules deploy/prometheus/alerts-test.yaml
rule_files: [alerts.yaml]
evaluation_interval: 1m
tests:
  - name: a healthy pipeline raises nothing
    interval: 1m
    input_series:
      - {series: 'up{job="loadctl-probe"}', values: 1x30}
      - {series: 'loadctl_probe_latency_seconds_bucket{le="5.0"}', values: 0+2x30}
      - {series: 'loadctl_probe_latency_seconds_bucket{le="+Inf"}', values: 0+2x30}
      - {series: loadctl_probe_last_success_timestamp_seconds, values: 0+60x30}
      - {series: loadctl_probe_missing_total, values: 3x30}
      - {series: loadctl_probe_search_errors_total, values: 0x20 1x9}
      - {series: loadctl_probe_send_errors_total, values: 0x30}
      - {series: 'loadctl_schedule_last_run_passed{schedule="nightly"}', values: 1x30}
    promql_expr_test:
      - {expr: 'ALERTS{alertstate="firing"}', eval_time: 30m, exp_samples: []}

  - name: each fault raises its alert
    interval: 1m
    input_series:
      - {series: 'up{job="loadctl-probe"}', values: 0x30}
      - {series: 'loadctl_probe_latency_seconds_bucket{le="30.0"}', values: 0x30}
      - {series: 'loadctl_probe_latency_seconds_bucket{le="60.0"}', values: 0+2x30}
      - {series: 'loadctl_probe_latency_seconds_bucket{le="+Inf"}', values: 0+2x30}
      - {series: loadctl_probe_last_success_timestamp_seconds, values: 60x30}
      - {series: loadctl_probe_missing_total, values: 0x24 1x5}
      - {series: loadctl_probe_search_errors_total, values: 0+1x30}
      - {series: loadctl_probe_send_errors_total, values: 0+1x30}
      - {series: 'loadctl_schedule_last_run_passed{schedule="nightly"}', values: 0x30}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 30m
        exp_samples:
          - {labels: '{alertname="LogPipelineSlow"}', value: 1}
          - {labels: '{alertname="LogPipelineLosesMessages"}', value: 1}
          - {labels: '{alertname="LogPipelineDown"}', value: 1}
          - {labels: '{alertname="LogProbeCannotSearch"}', value: 1}
          - {labels: '{alertname="LogProbeCannotSend"}', value: 1}
          - {labels: '{alertname="LogProbeAbsent"}', value: 1}
          - {labels: '{alertname="ScheduledLoadTestFailed"}', value: 1}
