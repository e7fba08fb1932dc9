// The most that any sender can get through one loopback connection: it writes one prepared buffer
// of 256-byte lines again and again.
//
//   limit PORT SECONDS [KIB]     KIB is the size of a write: 256, or less
#include <arpa/inet.h>
#include <err.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LINE_BYTES = 256 };

static volatile sig_atomic_t stopping;
static char lines[1024 * LINE_BYTES];

static void stop(int signal) { stopping = signal; }

int main(int count, char **arguments) {
  if (count < 3 || count > 4) errx(2, "give a port, seconds and perhaps the KiB of a write");
  size_t bytes = count == 4 ? (size_t)atoi(arguments[3]) << 10 : sizeof lines;
  if (bytes == 0 || bytes > sizeof lines) errx(2, "a write has from 1 to 256 KiB");
  memset(lines, 'x', sizeof lines);
  for (size_t end = LINE_BYTES; end <= sizeof lines; end += LINE_BYTES) lines[end - 1] = '\n';

  struct sockaddr_in address = {.sin_family = AF_INET,
                                .sin_port = htons(atoi(arguments[1])),
                                .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
  int target = socket(AF_INET, SOCK_STREAM, 0);
  if (connect(target, (struct sockaddr *)&address, sizeof address)) err(1, "connect");
  signal(SIGALRM, stop);
  alarm(atoi(arguments[2]));
  while (!stopping) {
    if (write(target, lines, bytes) < 0) err(1, "write");
  }
  return close(target);
}
