// Runs the Fluent project's own server and prints each entry as a JSON line.
// Arguments: the folder that .ci/tools/fluent filled, the ports of a plain server, of one with a
// shared key, and of one with TLS, a key and a user, and the certificate and key for that one.
const fs = require('fs');
const [tools, plain, keyed, secure, cert, key] = process.argv.slice(2);
const { FluentServer } = require(`${tools}/node_modules/@fluent-org/logger`);

const security = { serverHostname: 'fluent', sharedKey: 'k3y', authorize: false, userDict: {} };

function listen(port, options) {
  const server = new FluentServer({ listenOptions: { host: '127.0.0.1', port: +port }, ...options });
  server.on('entry', (tag, time, record) =>
    console.log(JSON.stringify({ tag, seconds: time.epoch, nanos: time.nano, record })));
  return server.listen();
}

Promise.all([
  listen(plain, {}),
  listen(keyed, { security }),
  listen(secure, {
    security: { ...security, authorize: true, userDict: { alice: 's3:cret' } },
    tlsOptions: { cert: fs.readFileSync(cert), key: fs.readFileSync(key) },
  }),
]).then(() => console.error('listening'));
