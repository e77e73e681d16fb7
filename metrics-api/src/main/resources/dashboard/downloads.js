// Buttons that fetch the files which the commands write.
import { download } from './api.js';
import { element } from './dom.js';

const KINDS = {
  Statement: { statement_html: 'HTML', statement_csv: 'CSV', statement_json: 'JSON' },
  Invoice: { invoice_pdf: 'PDF', invoice_html: 'HTML', invoice_ubl: 'UBL', invoice_xero: 'Xero' },
};

/** Of one party, or without one of all. */
export function downloads({ period, party_type: type = null, party_id: id = null }) {
  const status = element('p', { id: 'download', class: 'note', role: 'status' });
  const button = ([kind, text]) => {
    const made = element('button', { type: 'button', 'data-key': kind }, text);
    made.addEventListener('click', async () => {
      status.textContent = 'Writing it…';
      status.textContent = await download('documents', { period, kind, party_type: type, party_id: id }).then(() => '', (error) => `${error.message}.`);
    });
    return made;
  };
  return [
    ...Object.entries(KINDS).map(([name, kinds]) => {
      const label = id === null ? `All ${name.toLowerCase()}s` : name;
      return element('div', { class: 'setting' }, element('small', {}, `↓ ${label}`),
        element('div', { class: 'segments', role: 'group', 'aria-label': `Download: ${label}` }, ...Object.entries(kinds).map(button)));
    }),
    status,
  ];
}
