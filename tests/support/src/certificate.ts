import { execFileSync } from 'node:child_process';
import path from 'node:path';

export interface Certificate {
  readonly certFile: string;
  readonly keyFile: string;
}

/** Makes a certificate with `openssl`. `names` are as in `DNS:localhost,IP:127.0.0.1`. With no issuer it signs itself. */
export function makeCertificate(
  folder: string,
  name: string,
  names: string,
  issuer?: Certificate,
): Certificate {
  const [certFile, keyFile] = ['crt', 'key'].map((ending) => path.join(folder, `${name}.${ending}`));
  const args = [
    ['req', '-x509', '-days', '2', '-subj', `/CN=${name}`, '-addext', `subjectAltName=${names}`],
    ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:prime256v1', '-nodes'],
    issuer ? ['-CA', issuer.certFile, '-CAkey', issuer.keyFile] : [],
    ['-keyout', keyFile, '-out', certFile],
  ];
  execFileSync('openssl', args.flat(), { stdio: 'pipe' });
  return { certFile, keyFile };
}
