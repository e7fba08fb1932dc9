// Sends the lines of standard input to a port on loopback with another project's client.
// Usage: node ship.js CLIENT PORT. It runs until it is stopped.
const [client, port] = [process.argv[2], Number(process.argv[3])];
const host = '127.0.0.1';
const lines = require('fs').readFileSync(0, 'utf8').split('\n').filter(line => line);
const fail = error => {
  if (error) {
    console.error(error);
    process.exit(1);
  }
};

function splunk() {
  const logger = new (require('splunk-logging').Logger)({
    token: 'any', url: `http://${host}:${port}`, maxBatchCount: 50,
  });
  logger.error = fail;
  lines.forEach(message => logger.send({message}));
}

function loki(json) {
  const winston = require('winston');
  const transport = new (require('winston-loki'))({
    host: `http://${host}:${port}`, json, interval: 0.1, labels: {job: 'test'},
    format: winston.format.printf(entry => entry.message), onConnectionError: fail,
  });
  const logger = winston.createLogger({transports: [transport]});
  lines.forEach(line => logger.info(line));
}

async function fluent(eventMode) {
  const sender = new (require('@fluent-org/logger').FluentClient)('test', {
    socket: {host, port}, eventMode, ack: {ackTimeout: 120000}, flushInterval: 50,
  });
  await Promise.all(lines.map(message => sender.emit({message}))).catch(fail);
  console.log('acknowledged');
}

function beats() {
  const sender = new (require('lumberjack-client'))({host, port});
  lines.forEach(message => sender.log({message}));
}

const [name, mode] = client.split(':');
({splunk, beats, loki: () => loki(mode === 'json'), fluent: () => fluent(mode)})[name]();
setInterval(() => {}, 1000);
