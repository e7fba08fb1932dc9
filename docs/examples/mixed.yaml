# yaml-language-server: $schema=../scenario.schema.json
name: mixed
agents: 4
target: ${TARGET:-tcp://localhost:514}
duration: 3s
thresholds: [skipped==0]

streams:
  - name: logins
    preset: sshd
    priority: auth.=info:95;auth.=warning:5
    hosts: 200
    rate: 2k
  - name: orders
    format: json
    pattern: '("order ", seq, " is ", ["paid", "shipped"])'
    stages:
      - ramp(0, 1k, 2s)
      - hold(1k, 1s)
