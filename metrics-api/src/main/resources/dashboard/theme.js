// Light or dark: as the system is, until the button has been pressed.
import { repaint } from './charts.js';
import { byId } from './dom.js';

const THEME = 'bidlake-theme';
const prefersDark = matchMedia('(prefers-color-scheme: dark)');

function applyTheme() {
  document.documentElement.dataset.theme = localStorage.getItem(THEME) ?? (prefersDark.matches ? 'dark' : 'light');
  repaint();
}

prefersDark.addEventListener('change', applyTheme);
byId('theme').addEventListener('click', () => {
  localStorage.setItem(THEME, document.documentElement.dataset.theme === 'dark' ? 'light' : 'dark');
  applyTheme();
});
applyTheme();
