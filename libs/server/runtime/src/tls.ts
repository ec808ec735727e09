import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { checkServerIdentity, createSecureContext, type PeerCertificate, type SecureContext } from 'node:tls';
import { InputError, messageOf } from '@scantwin/diagnostics';
import { fileError } from '@scantwin/files';
import type { Environment } from './settings';

/** What a server presents, in PEM. */
export interface TlsIdentity {
  readonly cert: Buffer;
  readonly key: Buffer;
}

/** Which servers a client accepts. The names are those of Node's options for a TLS connection. */
export interface TlsTrust {
  readonly secureContext: SecureContext;
  readonly checkServerIdentity: (host: string, certificate: PeerCertificate) => Error | undefined;
}

function read(what: string, file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    throw fileError(`read the TLS ${what} in`, file, error);
  }
}

function readCertificates(file: string): { pem: Buffer; first: X509Certificate } {
  const pem = read('certificate', file);
  try {
    return { pem, first: new X509Certificate(pem.toString()) };
  } catch {
    throw new InputError(`${file} holds no certificate in PEM form`);
  }
}

/** Undefined for a server without TLS. */
export function tlsIdentityFrom(environment: Environment): TlsIdentity | undefined {
  const { SCANTWIN_TLS_CERT_FILE: certFile, SCANTWIN_TLS_KEY_FILE: keyFile } = environment;
  if (!certFile && !keyFile) return undefined;
  if (!certFile || !keyFile)
    throw new InputError('a server needs both SCANTWIN_TLS_CERT_FILE and SCANTWIN_TLS_KEY_FILE, or neither');
  const identity = { cert: readCertificates(certFile).pem, key: read('key', keyFile) };
  try {
    createSecureContext(identity);
  } catch (error) {
    throw new InputError(`${keyFile} is not the unencrypted PEM key of ${certFile} (${messageOf(error)})`);
  }
  return identity;
}

function readTrust(caFile: string | undefined, certFile: string | undefined): TlsTrust {
  const own = certFile ? readCertificates(certFile) : undefined;
  const authorities = caFile ? readCertificates(caFile) : undefined;
  const ca = [authorities, own].flatMap((certificates) => certificates?.pem ?? []);
  return {
    secureContext: createSecureContext({ ca, allowPartialTrustChain: true }),
    // Services that share a certificate call each other by names that it need not list, such as 127.0.0.1.
    checkServerIdentity: (host, certificate) =>
      own?.first.raw.equals(certificate.raw) ? undefined : checkServerIdentity(host, certificate),
  };
}

/** Each is read once, as a server's own certificate is, so that renewing the files does not set the two apart. */
const trusts = new Map<string, TlsTrust>();

/** The authorities that the environment names, and the process's own certificate. Undefined if it names neither. */
export function tlsTrustFrom(environment: Environment): TlsTrust | undefined {
  const { SCANTWIN_TLS_CA_FILE: caFile, SCANTWIN_TLS_CERT_FILE: certFile } = environment;
  if (!caFile && !certFile) return undefined;
  const key = JSON.stringify([caFile, certFile]);
  const trust = trusts.get(key) ?? readTrust(caFile, certFile);
  trusts.set(key, trust);
  return trust;
}
