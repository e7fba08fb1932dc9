# Alerts for a run whose name begins with "canary", from the coordinators' /metrics.
# Every coordinator shows the whole fleet, so each rule takes the max or min over them.
groups:
  - name: loadctl-canary
    interval: 5s
    rules:
      # It ends when the messages arrive, or five minutes after the last one went missing.
      - alert: LogCanaryMessagesOverdue
        expr: |
          max by (run, place) (
            last_over_time(loadctl_place_overdue_now{run=~"canary.*"}[1m])
            - min_over_time(loadctl_place_overdue_now{run=~"canary.*"}[5m])
          ) > 0
        labels:
          severity: warning
        annotations:
          summary: "{{ $value }} messages of the last five minutes have not arrived at {{ $labels.place }}."

      - alert: LogCanaryNothingArrives
        expr: |
          max by (run, place) (increase(loadctl_place_received_total{run=~"canary.*"}[90s])) == 0
          and max by (run, place) (increase(loadctl_place_overdue_total{run=~"canary.*"}[90s])) > 0
          and min by (run, place) (loadctl_place_observed{run=~"canary.*"}) == 1
        labels:
          severity: critical
        annotations:
          summary: No message arrives at {{ $labels.place }}, and its observer is working.

      - alert: LogCanaryCannotObserve
        expr: |
          min by (run, place) (loadctl_place_observed{run=~"canary.*"}) == 0
          or max by (run, place) (delta(loadctl_place_unconfirmed_now{run=~"canary.*"}[90s])) > 0
        for: 2m
        labels:
          severity: warning
        annotations:
          summary: The observer of {{ $labels.place }} is gone or cannot read, so loss there would not be seen.

      - alert: LogCanaryDuplicates
        expr: max by (run, place) (increase(loadctl_place_duplicates_total{run=~"canary.*"}[5m])) > 0
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: Messages keep arriving more than once at {{ $labels.place }}.

      - alert: LogCanaryUnwantedMessages
        expr: max by (run, place) (increase(loadctl_place_unwanted_total{run=~"canary.*"}[5m])) > 0
        labels:
          severity: warning
        annotations:
          summary: Messages arrive at {{ $labels.place }} that it is not to get.

      - alert: LogCanarySlow
        expr: |
          max by (run, place) (
            histogram_quantile(0.9, rate(loadctl_place_latency_seconds_bucket{run=~"canary.*"}[5m]))
          ) > 10
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: More than a tenth of the messages take over 10 s to reach {{ $labels.place }}.

      - alert: LogCanaryCannotSend
        expr: max by (run) (increase(loadctl_place_expected_total{run=~"canary.*"}[90s])) == 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: The pipeline's input takes none of the canary's messages.

      - alert: LogCanaryAbsent
        expr: absent_over_time(loadctl_place_observed{run=~"canary.*"}[3m])
        for: 2m
        labels:
          severity: warning
        annotations:
          summary: No canary is running, so nothing watches the pipeline. Its target may refuse connections.
