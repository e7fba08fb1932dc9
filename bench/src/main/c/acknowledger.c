// Reads requests on a loopback port that it prints, and acknowledges each without looking inside.
// On SIGTERM it prints its figures, one "name value" to a line. It shares no code with the product.
//
//   acknowledger PROTOCOL      one of the names in the table at the end
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <err.h>
#include <netinet/tcp.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

// One connection, which has a thread of its own.
struct peer {
  int socket;
  long at, end;
  unsigned char input[256 << 10];
};

static atomic_long requests, bytes, first_nanos, last_nanos;
static void (*serve)(struct peer *);

static void hang_up(struct peer *peer) {
  close(peer->socket);
  free(peer);
  pthread_exit(NULL);
}

static void refill(struct peer *peer) {
  peer->at = 0;
  peer->end = read(peer->socket, peer->input, sizeof peer->input);
  if (peer->end <= 0) hang_up(peer);
  bytes += peer->end;
  // A sender with Nagle's algorithm would otherwise wait up to 40 ms at the end of each request.
  setsockopt(peer->socket, IPPROTO_TCP, TCP_QUICKACK, &(int){1}, sizeof(int));
}

static unsigned long take_number(struct peer *peer, int length) {
  unsigned long number = 0;
  while (length-- > 0) {
    if (peer->at == peer->end) refill(peer);
    number = number << 8 | peer->input[peer->at++];
  }
  return number;
}

static void skip(struct peer *peer, long length) {
  while (length > peer->end - peer->at) {
    length -= peer->end - peer->at;
    refill(peer);
  }
  peer->at += length;
}

static void say(struct peer *peer, const void *text, long length) {
  if (send(peer->socket, text, length, MSG_NOSIGNAL) != length) hang_up(peer);
}

static void acknowledge(struct peer *peer, const void *answer, long length) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  last_nanos = now.tv_sec * 1000000000L + now.tv_nsec;
  if (requests++ == 0) first_nanos = last_nanos;
  say(peer, answer, length);
}

static void serve_http(struct peer *peer, const char *answer) {
  char line[1024];
  for (long body = 0, length = 0;;) {
    char next = take_number(peer, 1);
    if (next != '\n') {
      if (length < (long)sizeof line - 1) line[length++] = next;
      continue;
    }
    line[length] = 0;
    if (strncasecmp(line, "content-length:", 15) == 0) body = atol(line + 15);
    if (length == 1) {
      skip(peer, body);
      acknowledge(peer, answer, strlen(answer));
    }
    length = 0;
  }
}

static void serve_otlp_http(struct peer *peer) {
  serve_http(peer, "HTTP/1.1 200 OK\r\nContent-Type: application/x-protobuf\r\nContent-Length: 0\r\n\r\n");
}

static void serve_hec(struct peer *peer) {
  serve_http(peer, "HTTP/1.1 200 OK\r\nContent-Length: 27\r\n\r\n{\"text\":\"Success\",\"code\":0}");
}

static void serve_loki(struct peer *peer) { serve_http(peer, "HTTP/1.1 204 No Content\r\n\r\n"); }

enum { DATA, HEADERS, SETTINGS = 4, PING = 6, WINDOW_UPDATE = 8, ACK = 1, END_STREAM = 1, END_HEADERS = 4 };

// Appends an HTTP/2 frame of fewer than 256 bytes, and returns where it ends.
static char *frame(char *out, int type, int flags, unsigned stream, const void *payload, int length) {
  memcpy(out, (char[]){0, 0, length, type, flags, stream >> 24, stream >> 16, stream >> 8, stream}, 9);
  return mempcpy(out + 9, payload, length);
}

// Its windows are so wide that flow control never holds a sender back. Frames keep their usual size.
static void serve_grpc(struct peer *peer) {
  static const char headers[] = "\x88\x0f\x10\x10" "application/grpc";
  static const char trailers[] = "\x00\x0b" "grpc-status" "\x01" "0";
  char out[256], *end = frame(out, SETTINGS, 0, 0, "\x00\x04\x40\x00\x00\x00", 6);
  say(peer, out, frame(end, WINDOW_UPDATE, 0, 0, "\x40\x00\x00\x00", 4) - out);
  skip(peer, strlen("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"));
  for (unsigned used = 0;;) {
    long length = take_number(peer, 3), type = take_number(peer, 1), flags = take_number(peer, 1);
    unsigned stream = take_number(peer, 4);
    if (type == PING && !(flags & ACK)) {
      unsigned long echo = htobe64(take_number(peer, 8));
      say(peer, out, frame(out, PING, ACK, 0, &echo, 8) - out);
      continue;
    }
    skip(peer, length);
    if (type == SETTINGS && !(flags & ACK)) say(peer, out, frame(out, SETTINGS, ACK, 0, "", 0) - out);
    if (type != DATA) continue;
    used += length;
    if (!(flags & END_STREAM)) continue;
    end = frame(out, HEADERS, END_HEADERS, stream, headers, sizeof headers - 1);
    end = frame(end, DATA, 0, stream, "\0\0\0\0\0", 5);
    end = frame(end, HEADERS, END_HEADERS | END_STREAM, stream, trailers, sizeof trailers - 1);
    if (used > 1 << 24) {
      end = frame(end, WINDOW_UPDATE, 0, 0, &(unsigned){htonl(used)}, 4);
      used = 0;
    }
    acknowledge(peer, out, end - out);
  }
}

// The length of a MessagePack string or binary, whose header it reads.
static long take_length(struct peer *peer) {
  int kind = take_number(peer, 1);
  return kind < 0xc0 ? kind & 31 : (long)take_number(peer, 1 << (kind < 0xd9 ? kind - 0xc4 : kind - 0xd9));
}

// Takes [tag, packed entries, options], where an option is a short string or a 32-bit number.
static void serve_forward(struct peer *peer) {
  for (unsigned char answer[64] = "\x81\xa3" "ack";;) {
    skip(peer, 1);
    skip(peer, take_length(peer));
    skip(peer, take_length(peer));
    for (int options = take_number(peer, 1) & 15; options > 0; options--) {
      long name = take_length(peer);
      skip(peer, name);
      answer[5] = take_number(peer, 1);
      int length = answer[5] == 0xce ? 4 : answer[5] & 31;
      for (int i = 0; i < length; i++) answer[6 + i] = take_number(peer, 1);
      if (name == strlen("chunk")) acknowledge(peer, answer, 6 + length);
    }
  }
}

// Takes windows that are not compressed.
static void serve_beats(struct peer *peer) {
  for (;;) {
    skip(peer, 2);
    unsigned events = take_number(peer, 4);
    for (unsigned i = 0; i < events; i++) {
      skip(peer, 6);
      skip(peer, take_number(peer, 4));
    }
    acknowledge(peer, (char[]){'2', 'A', events >> 24, events >> 16, events >> 8, events}, 6);
  }
}

static const struct {
  const char *name;
  void (*serve)(struct peer *);
} protocols[] = {
    {"otlp", serve_grpc},
    {"otlp+http", serve_otlp_http},
    {"hec+http", serve_hec},
    {"loki+http", serve_loki},
    {"forward", serve_forward},
    {"beats", serve_beats},
};

static void *run_peer(void *peer) {
  serve(peer);
  return NULL;
}

static void *accept_peers(void *server) {
  for (pthread_t thread;; pthread_detach(thread)) {
    struct peer *peer = calloc(1, sizeof *peer);
    if ((peer->socket = accept(*(int *)server, NULL, NULL)) < 0) err(1, "accept");
    setsockopt(peer->socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    if (pthread_create(&thread, NULL, run_peer, peer)) errx(1, "cannot start a thread");
  }
}

int main(int count, char **arguments) {
  for (size_t i = 0; count == 2 && i < sizeof protocols / sizeof *protocols; i++) {
    if (strcmp(arguments[1], protocols[i].name) == 0) serve = protocols[i].serve;
  }
  if (!serve) errx(2, "usage: acknowledger PROTOCOL");
  struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
  socklen_t size = sizeof address;
  int server = socket(AF_INET, SOCK_STREAM, 0), signal;
  if (bind(server, (struct sockaddr *)&address, size) || listen(server, 128) ||
      getsockname(server, (struct sockaddr *)&address, &size)) {
    err(1, "listen");
  }
  sigset_t ending;
  sigemptyset(&ending);
  sigaddset(&ending, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &ending, NULL);
  printf("port %d\n", ntohs(address.sin_port));
  fflush(stdout);
  pthread_t thread;
  if (pthread_create(&thread, NULL, accept_peers, &server)) errx(1, "cannot start a thread");
  sigwait(&ending, &signal);
  printf("requests %ld\nbytes %ld\nseconds %.6f\n", requests, bytes, (last_nanos - first_nanos) / 1e9);
}
