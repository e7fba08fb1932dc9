/**
 * Syslog's vocabulary: facilities, levels, the selectors of syslog.conf and the rules of header
 * fields. Where systems disagree on a name or a rule, this package follows Linux and rsyslog.
 */
package io.loadctl.traffic.syslog;
