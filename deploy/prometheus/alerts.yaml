# Sample alerts for `loadctl probe --every 30s --http :9464`, scraped by a job called loadctl-probe,
# and for a coordinator's schedules. Fit the limits to your pipeline.
groups:
  - name: loadctl-probe
    rules:
      - alert: LogPipelineSlow
        expr: histogram_quantile(0.9, rate(loadctl_probe_latency_seconds_bucket[10m])) > 30
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: Messages take more than 30 s to become searchable.

      - alert: LogPipelineLosesMessages
        expr: increase(loadctl_probe_missing_total[15m]) > 0
        labels:
          severity: warning
        annotations:
          summary: A probe's message never showed up.

      # A probe that has just started reports 0, so `for` must outlast its first try.
      - alert: LogPipelineDown
        expr: time() - loadctl_probe_last_success_timestamp_seconds > 300
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: No message of the probe has come through for minutes.

      - alert: LogProbeCannotSearch
        expr: increase(loadctl_probe_search_errors_total[5m]) > 0
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: The probe's searches fail, so it cannot tell whether messages arrive.

      - alert: LogProbeCannotSend
        expr: increase(loadctl_probe_send_errors_total[5m]) > 0
        for: 10m
        labels:
          severity: critical
        annotations:
          summary: The pipeline's input refuses the probe's messages.

      - alert: LogProbeAbsent
        expr: up{job="loadctl-probe"} == 0 or absent(up{job="loadctl-probe"})
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: The probe is not running, so nothing watches the pipeline.

  - name: loadctl-schedules
    rules:
      - alert: ScheduledLoadTestFailed
        expr: min by (schedule) (loadctl_schedule_last_run_passed) == 0
        labels:
          severity: warning
        annotations:
          summary: The last run of the schedule {{ $labels.schedule }} failed.
