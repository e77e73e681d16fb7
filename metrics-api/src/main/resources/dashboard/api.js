// Calls to the API. A token is kept for as long as the tab is open, and never in the URL.

const TOKEN = 'bidlake-token';

/** What a status means to a person. The others are told in the API's words. */
const MEANINGS = {
  0: 'bidlake does not answer',
  403: 'Your token does not allow this',
  429: 'bidlake is busy',
  500: 'bidlake has failed at this, and its log has the cause',
  503: 'The database does not answer',
};
const TOO_LONG = 'The range is too long for this view; choose a shorter one';
const FAULTS = {
  from: TOO_LONG,
  group_by: TOO_LONG,
  time_zone: 'Figures this old are kept only for the days or hours of UTC; choose UTC, or a later range',
  period: 'The month in the address must be one such as 2030-01',
};

class ApiError extends Error {
  constructor(status, { error = `bidlake answered with the status ${status}`, parameter } = {}) {
    super(MEANINGS[status] ?? FAULTS[parameter] ?? error.replace(/\.( .*)?$/, ''));
    Object.assign(this, { status, parameter });
  }
}

export const hasToken = () => sessionStorage.getItem(TOKEN) !== null;

export const useToken = (token) => sessionStorage.setItem(TOKEN, encodeURI(token.trim()));

export const forgetToken = () => sessionStorage.removeItem(TOKEN);

async function ask(route, parameters, signal) {
  const query = new URLSearchParams(Object.entries(parameters).filter(([, value]) => value !== null));
  const headers = hasToken() ? { Authorization: `Bearer ${sessionStorage.getItem(TOKEN)}` } : {};
  const response = await fetch(`api/v1/${route}?${query}`, { headers, signal }).catch(silence);
  if (!response.ok) {
    throw new ApiError(response.status, await response.json().catch(() => ({})));
  }
  return response;
}

function silence() {
  throw new ApiError(0);
}

/** The API gives a query up after 30 s. */
export const get = async (route, parameters) => (await ask(route, parameters, AbortSignal.timeout(35_000))).json().catch(silence);

/** A link could not carry the token. */
export async function download(route, parameters) {
  const response = await ask(route, parameters);
  const link = Object.assign(document.createElement('a'), {
    download: response.headers.get('Content-Disposition').split('"')[1],
    href: URL.createObjectURL(await response.blob().catch(silence)),
  });
  link.click();
  URL.revokeObjectURL(link.href);
}
