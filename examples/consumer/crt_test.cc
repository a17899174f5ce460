// Takes -3^500 to its residues modulo word primes, and back.

#include <iostream>

#include "base/number.h"
#include "crt/basis.h"
#include "crt/primes.h"

int main() {
  const mme::Integer n = -pow(mme::Integer(3), 500);
  const auto basis =
      mme::CrtBasis::Create(mme::WordPrimesFor(mme::BitLength(n) + 1));
  if (!basis.ok()) {
    std::cerr << basis.status() << "\n";
    return 1;
  }
  const auto back =
      basis->Reconstruct(basis->Reduce(n), mme::CrtRange::kSigned);
  return back.ok() && *back == n ? 0 : 1;
}
