import { createHash, randomBytes } from 'node:crypto';
import { bearerMatches } from '@scantwin/runtime';

/** A frontend keeps so much of a password. */
const PASSWORD_CHARACTERS = 127;

/** One request for the token (SANE standard 5.2.10). The salt keeps the token itself off the network. */
export class Challenge {
  private readonly salt = randomBytes(16).toString('hex');

  constructor(
    private readonly name: string,
    private readonly token: string,
  ) {}

  get resource(): string {
    return `${this.name}$MD5$${this.salt}`;
  }

  /** The standard puts the salt last, and SANE's own frontends put it first. One that does not know of it sends the password as it is. */
  isMetBy(password: string): boolean {
    const kept = this.token.slice(0, PASSWORD_CHARACTERS);
    const salted = [this.salt + kept, kept + this.salt].map(
      (text) => `$MD5$${createHash('md5').update(text).digest('hex')}`,
    );
    return [...salted, kept].some((expected) => bearerMatches(expected, `Bearer ${password}`));
  }
}
