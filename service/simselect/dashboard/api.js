// Requests to the service, with the user's token.

export const token = {
  get: () => sessionStorage.getItem("token"),
  set: (value) => (value ? sessionStorage.setItem("token", value) : sessionStorage.removeItem("token")),
};

export const pathOf = (name) => `experiments/${encodeURIComponent(name)}`;

async function send(path, query, options) {
  const headers = token.get() ? { Authorization: `Bearer ${token.get()}` } : {};
  const response = await fetch(`v1/${path}?${new URLSearchParams(query)}`, { headers, ...options })
    .catch(() => Promise.reject(new Error("The service cannot be reached.")));
  if (response.ok) return response;
  const { detail } = await response.json().catch(() => ({}));
  const error = new Error(detail ?? `The service answered ${response.status}.`);
  throw Object.assign(error, { status: response.status });
}

export const call = async (path, query = {}, options = {}) => (await send(path, query, options)).json();

export async function download(name, content, format) {
  const file = await (await send(`${pathOf(name)}/export`, { content, format })).blob();
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement("a"), { href, download: `${name}-${content}.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
