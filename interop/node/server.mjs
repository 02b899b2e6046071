// Where the test's server is. This throws without INTEROP_URL, so no client uses its default address.
const parsed = new URL(process.env.INTEROP_URL);

export const url = parsed.href;
export const connection = {
  host: parsed.hostname,
  port: Number(parsed.port),
  username: parsed.username,
  password: parsed.password,
};
