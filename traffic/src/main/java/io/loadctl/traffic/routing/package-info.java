/**
 * Predicts where a syslog daemon sends each priority, from its syslog.conf. It only reads text: it
 * runs no m4, follows no include, and names every line that the prediction leaves out.
 */
package io.loadctl.traffic.routing;
