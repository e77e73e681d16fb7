// Calls to the API. A token is kept for as long as the tab is open, and never in the URL.

const TOKEN = 'bidlake-token';

class ApiError extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export const hasToken = () => sessionStorage.getItem(TOKEN) !== null;

export const useToken = (token) => sessionStorage.setItem(TOKEN, encodeURI(token.trim()));

export const forgetToken = () => sessionStorage.removeItem(TOKEN);

export async function get(route, parameters) {
  const query = new URLSearchParams(Object.entries(parameters).filter(([, value]) => value !== null));
  const headers = hasToken() ? { Authorization: `Bearer ${sessionStorage.getItem(TOKEN)}` } : {};
  const response = await fetch(`api/v1/${route}?${query}`, { headers, signal: AbortSignal.timeout(45_000) }).catch(() => {
    throw new ApiError(0, 'The API does not answer');
  });
  const body = await response.json().catch(() => ({ error: `The API answered ${response.status}` }));
  if (!response.ok || body.error) {
    throw new ApiError(response.status, body.error);
  }
  return body;
}
