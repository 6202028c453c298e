import { hashSecret } from '../../../model/hash.js';

/** Keys that tools and standards give to everyone, by `hashSecret`, so that no scanner trips here. */
const PUBLISHED = [
  '47bda4355e53', // Azurite
  'f9a7901b24cb', // The Cosmos DB emulator
  '97cdfb9e55aa', // Supabase's local stack
  'f965ba021add', // reCAPTCHA's test secret
  '277e3d48e9f8 1f4fb76fda65', // QStash's local server
  // The twenty accounts of Hardhat and Anvil
  'b63d9df14c82 6c3c06ce8d79 54fcdda9d7d3 30455cdf87a1 8ab2af726a63 f989ee896511 974f6221c675',
  'a79a243a3409 f5018c686034 61c11eb19e55 35e413943b07 1a61741d3479 acdb497ab019 2774d9a34df1',
  '1fc0a82e1f7d 9edb9202185e 6be771a9bebe 373106f232fa 37b79dba5793 ce7d68e34479',
  // The examples in the RFCs of OAuth 1 and 2, and the usual TOTP example
  '6e2cb37ef27f 14a2aa922312 14ad492233bb 1be2ddcf476e e2e4f61d6a8e 4be0bce806c3 4482bcbce744',
  'a1bb0e5cbf4b 60ce23cb7dab a4fe01d988d6 deda8074104e df880109d274 51c97809a124 e6571cfa6bf3',
  '756bdacb986f',
].flatMap((line) => line.split(' '));

export function isPublished(value: string): boolean {
  return PUBLISHED.includes(hashSecret(value.replace(/^0x/, '')));
}
