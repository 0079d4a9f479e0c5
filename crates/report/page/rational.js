/** @file Exact rational numbers, and intervals of them. */

/** @import {Bounds} from "./types.js" */

export class Rational {
  /**
   * @param {bigint} numerator
   * @param {bigint} denominator Positive.
   */
  constructor(numerator, denominator = 1n) {
    let [divisor, rest] = [denominator, numerator < 0n ? -numerator : numerator];
    while (divisor !== 1n && rest !== 0n) [divisor, rest] = [rest, divisor % rest];
    this.numerator = numerator / divisor;
    this.denominator = denominator / divisor;
  }

  /**
   * Reads `12`, `-0.25` or `1/3`.
   * @param {string} text
   * @returns {Rational | null}
   */
  static parse(text) {
    const parts = /^(-?\d*)(?:\.(\d*))?(?:\s*\/\s*(0*[1-9]\d*))?$/.exec(text.trim());
    const [, whole = "", fraction = "", below = "1"] = parts ?? [];
    if (!/\d/.test(whole + fraction)) return null;
    return new Rational(BigInt(whole + fraction), 10n ** BigInt(fraction.length) * BigInt(below));
  }

  /** @param {Rational} other */
  plus(other) {
    const numerator = this.numerator * other.denominator + other.numerator * this.denominator;
    return new Rational(numerator, this.denominator * other.denominator);
  }

  /** @param {Rational} other */
  minus(other) {
    const numerator = this.numerator * other.denominator - other.numerator * this.denominator;
    return new Rational(numerator, this.denominator * other.denominator);
  }

  /**
   * This times a fraction of whole numbers.
   * @param {number} above
   * @param {number} below Positive.
   */
  scaled(above, below = 1) {
    return new Rational(this.numerator * BigInt(above), this.denominator * BigInt(below));
  }

  /**
   * The sign of this less `other`.
   * @param {Rational} other
   */
  compare(other) {
    const [left, right] = [this.numerator * other.denominator, other.numerator * this.denominator];
    return Number(left > right) - Number(left < right);
  }

  /** @param {Bounds} bounds */
  isWithin({ low, high }) {
    return (low === null || this.compare(low) >= 0) && (high === null || this.compare(high) <= 0);
  }

  /**
   * The nearest number within the bounds.
   * @param {Bounds} bounds
   * @returns {Rational}
   */
  clamped({ low, high }) {
    if (low !== null && this.compare(low) < 0) return low;
    return high !== null && this.compare(high) > 0 ? high : this;
  }

  /** The greatest power of ten that is not above this, which is positive. */
  powerOfTen() {
    const digits = String(this.numerator).length - String(this.denominator).length;
    const scale = 10n ** BigInt(Math.abs(digits));
    const power = digits < 0 ? new Rational(1n, scale) : new Rational(scale);
    return power.compare(this) > 0 ? power.scaled(1, 10) : power;
  }

  /**
   * The multiple of `step` that is nearest to this. Neither is negative.
   * @param {Rational} step
   */
  roundedTo(step) {
    const [above, below] = [this.numerator * step.denominator, this.denominator * step.numerator];
    return new Rational(((2n * above + below) / (2n * below)) * step.numerator, step.denominator);
  }

  /**
   * This over `whole`, which is positive, as a float. For drawing only.
   * @param {Rational} whole
   */
  shareOf(whole) {
    return Number((this.numerator * whole.denominator * 10n ** 12n) / (this.denominator * whole.numerator)) / 1e12;
  }

  /** A decimal where that is exact, and a fraction elsewhere. */
  toString() {
    const places = this.denominator.toString(2).length;
    const scale = 10n ** BigInt(places);
    if (scale % this.denominator !== 0n) return `${this.numerator}/${this.denominator}`;
    const size = this.numerator < 0n ? -this.numerator : this.numerator;
    const digits = String((size * scale) / this.denominator).padStart(places + 1, "0");
    const fraction = digits.slice(-places).replace(/0+$/, "");
    return `${this.numerator < 0n ? "-" : ""}${digits.slice(0, -places)}${fraction && "."}${fraction}`;
  }
}

export const ZERO = new Rational(0n);

/**
 * `12`, `10 to 12` or `10 or more`.
 * @param {Bounds} bounds
 */
export function spellBounds({ low, high }) {
  const least = low ?? ZERO;
  if (high === null) return `${least} or more`;
  return least.compare(high) === 0 ? `${least}` : `${least} to ${high}`;
}
