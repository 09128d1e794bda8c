export const EXCEPTION = {
  illegalFunction: 0x01,
  illegalAddress: 0x02,
  illegalValue: 0x03,
  busy: 0x06,
  gatewayPath: 0x0a,
  gatewayTarget: 0x0b,
} as const;

export type Exception = (typeof EXCEPTION)[keyof typeof EXCEPTION];

export function exceptionPdu(request: Buffer, code: number): Buffer {
  return Buffer.from([request.readUInt8(0) | 0x80, code]);
}
