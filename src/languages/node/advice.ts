export const INSTALL = 'Node.js: https://nodejs.org';
