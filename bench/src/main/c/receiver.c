// Counts lines over TCP or TLS, or datagrams over UDP, on a loopback port that it prints. On SIGTERM
// it reads what is left and prints its figures, one "name value" to a line. It shares no code with
// the product.
//
//   receiver tcp|udp|tls [-r RATE] [-k PEM] [-m FILE] [-w FILE] [-z]
//     -r  the rate asked for, which 10 ms windows and whole seconds are compared with
//     -k  the certificate and its key
//     -m  append the first read to this file, uncounted: the marker that --verify waits for
//     -w  write the count of each 10 ms window to this file
//     -z  messages end in NUL
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <err.h>
#include <errno.h>
#include <math.h>
#include <openssl/ssl.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <time.h>
#include <unistd.h>

enum { WINDOWS = 100 * 7200, PER_SECOND = 100, DATAGRAMS = 128, DATAGRAM_BYTES = 2048 };

struct peer {
  int socket;
  SSL *tls;
  bool heard;
};

static volatile sig_atomic_t stopping;
static char input[DATAGRAMS * DATAGRAM_BYTES];
static char ending = '\n';
static const char *marker_file;
static long windows[WINDOWS];
static long messages, bytes, connections;
static double first_at, first_wall, last_at, last_newcomer_at;

static double seconds(clockid_t clock) {
  struct timespec now;
  clock_gettime(clock, &now);
  return now.tv_sec + now.tv_nsec / 1e9;
}

// Windows lie on the clock's own grid, which has nothing to do with the sender's start.
static long window_at(double time) {
  long window = (long)(time * PER_SECOND) - (long)(first_at * PER_SECOND);
  return window < WINDOWS ? window : WINDOWS - 1;
}

static void arrived(struct peer *from, long count, long length) {
  last_at = seconds(CLOCK_MONOTONIC);
  if (bytes == 0) {
    first_at = last_at;
    first_wall = seconds(CLOCK_REALTIME);
  }
  if (!from->heard) {
    from->heard = true;
    last_newcomer_at = last_at;
    connections++;
  }
  messages += count;
  bytes += length;
  windows[window_at(last_at)] += count;
}

// In blocks with a byte-wide sum, which compilers turn into vector instructions.
static long count_endings(long length) {
  long count = 0, at = 0;
  for (; at + 128 <= length; at += 128) {
    unsigned char in_block = 0;
    for (int i = 0; i < 128; i++) in_block += input[at + i] == ending;
    count += in_block;
  }
  for (; at < length; at++) count += input[at] == ending;
  return count;
}

static void keep_marker(long length) {
  FILE *file = fopen(marker_file, "a");
  if (!file || fwrite(input, length, 1, file) != 1 || fclose(file)) err(1, "%s", marker_file);
  marker_file = NULL;
}

static void read_stream(struct peer *peer) {
  long length;
  do {
    length = peer->tls ? SSL_read(peer->tls, input, sizeof input)
                       : read(peer->socket, input, sizeof input);
    if (length > 0 && marker_file) {
      keep_marker(length);
    } else if (length > 0) {
      arrived(peer, count_endings(length), length);
    }
  } while (length > 0 && peer->tls);
  bool waiting = peer->tls ? SSL_get_error(peer->tls, length) == SSL_ERROR_WANT_READ
                           : length > 0 || (length < 0 && errno == EAGAIN);
  if (!waiting) {
    SSL_free(peer->tls);
    close(peer->socket);
    free(peer);
  }
}

static void read_datagrams(struct peer *peer) {
  static struct mmsghdr headers[DATAGRAMS];
  static struct iovec places[DATAGRAMS];
  for (int i = 0; i < DATAGRAMS && !places[i].iov_base; i++) {
    places[i] = (struct iovec){input + i * DATAGRAM_BYTES, DATAGRAM_BYTES};
    headers[i].msg_hdr = (struct msghdr){.msg_iov = &places[i], .msg_iovlen = 1};
  }
  int count = recvmmsg(peer->socket, headers, DATAGRAMS, 0, NULL);
  long length = 0;
  for (int i = 0; i < count; i++) length += headers[i].msg_len;
  if (count > 0) arrived(peer, count, length);
}

static struct peer *watch(int poll, int socket) {
  struct peer *peer = calloc(1, sizeof *peer);
  peer->socket = socket;
  struct epoll_event event = {.events = EPOLLIN, .data.ptr = peer};
  if (epoll_ctl(poll, EPOLL_CTL_ADD, socket, &event)) err(1, "epoll_ctl");
  return peer;
}

static int listen_on_loopback(bool udp) {
  struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
  socklen_t size = sizeof address;
  int server = socket(AF_INET, (udp ? SOCK_DGRAM : SOCK_STREAM) | SOCK_NONBLOCK, 0);
  int buffer = 32 << 20;
  if (udp && setsockopt(server, SOL_SOCKET, SO_RCVBUFFORCE, &buffer, sizeof buffer)) {
    setsockopt(server, SOL_SOCKET, SO_RCVBUF, &buffer, sizeof buffer);
  }
  if (bind(server, (struct sockaddr *)&address, size) || (!udp && listen(server, 4096)) ||
      getsockname(server, (struct sockaddr *)&address, &size)) {
    err(1, "listen");
  }
  printf("port %d\n", ntohs(address.sin_port));
  fflush(stdout);
  return server;
}

static void serve(bool udp, SSL_CTX *tls) {
  int poll = epoll_create1(0);
  struct peer *server = watch(poll, listen_on_loopback(udp));
  struct epoll_event events[256];
  for (int ready = -1; ready != 0 || !stopping;) {
    ready = epoll_wait(poll, events, 256, stopping ? 20 : 200);
    for (int i = 0; i < ready; i++) {
      struct peer *peer = events[i].data.ptr;
      if (udp) {
        read_datagrams(peer);
      } else if (peer != server) {
        read_stream(peer);
      } else {
        int client = accept4(server->socket, NULL, NULL, SOCK_NONBLOCK);
        if (client < 0) err(1, "accept");
        peer = watch(poll, client);
        if (tls) {
          peer->tls = SSL_new(tls);
          SSL_set_fd(peer->tls, client);
          SSL_set_accept_state(peer->tls);
        }
      }
    }
  }
}

// The first and the last window are partial, and left out.
static void print_evenness(double rate) {
  long last = window_at(last_at), within = 0, in_second = 0;
  double worst = 0;
  for (long window = 1; window < last; window++) {
    within += fabs(windows[window] * PER_SECOND - rate) <= rate / 10;
    in_second += windows[window];
    if (window % PER_SECOND == 0) {
      worst = fmax(worst, fabs(in_second - rate) / rate);
      in_second = 0;
    }
  }
  printf("even_windows_percent %.2f\n", last > 1 ? 100.0 * within / (last - 1) : 0);
  printf("worst_second_percent %.3f\n", 100 * worst);
}

static void stop(int signal) { stopping = signal; }

int main(int count, char **arguments) {
  double rate = 0;
  const char *pem = NULL, *window_file = NULL;
  for (int flag; (flag = getopt(count, arguments, "r:k:m:w:z")) != -1;) {
    switch (flag) {
      case 'r': rate = atof(optarg); break;
      case 'k': pem = optarg; break;
      case 'm': marker_file = optarg; break;
      case 'w': window_file = optarg; break;
      case 'z': ending = '\0'; break;
      default: return 2;
    }
  }
  if (optind != count - 1) errx(2, "give one of tcp, udp and tls");
  SSL_CTX *tls = NULL;
  if (!strcmp(arguments[optind], "tls")) {
    tls = SSL_CTX_new(TLS_server_method());
    SSL_CTX_set_read_ahead(tls, 1);
    SSL_CTX_set_default_read_buffer_len(tls, sizeof input);
    if (!pem || SSL_CTX_use_certificate_chain_file(tls, pem) != 1 ||
        SSL_CTX_use_PrivateKey_file(tls, pem, SSL_FILETYPE_PEM) != 1) {
      errx(2, "tls needs -k with a certificate and its key");
    }
  }
  signal(SIGTERM, stop);
  signal(SIGPIPE, SIG_IGN);
  serve(!strcmp(arguments[optind], "udp"), tls);

  printf("messages %ld\nbytes %ld\nconnections %ld\n", messages, bytes, connections);
  printf("rate %.0f\n", last_at > first_at ? messages / (last_at - first_at) : 0);
  printf("first_at %.4f\nspread_ms %.1f\n", first_wall, (last_newcomer_at - first_at) * 1e3);
  if (rate > 0) print_evenness(rate);
  FILE *out = window_file ? fopen(window_file, "w") : NULL;
  for (long window = 0; out && window <= window_at(last_at); window++) {
    fprintf(out, "%ld\n", windows[window]);
  }
  return 0;
}
