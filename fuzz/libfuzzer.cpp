// libFuzzer's entry points. The build defines TARGET, and MUTATION where a Mutator knows the input's form.

#include <algorithm>

#include "fuzz/mutator.hpp"
#include "fuzz/targets.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  babelspec::fuzz::TARGET({data, size});
  return 0;
}

#ifdef MUTATION
extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t max_size);

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size, std::size_t max_size,
                                               unsigned seed) {
  const babel::Bytes mutant = babelspec::fuzz::Mutator(seed, LLVMFuzzerMutate).MUTATION({data, size});
  size = std::min(mutant.size(), max_size);
  std::copy_n(mutant.begin(), size, data);
  return size;
}
#endif
