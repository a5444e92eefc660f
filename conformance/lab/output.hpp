#pragma once

#include <string>

#include "conformance/lab/result.hpp"

namespace babelspec::lab {

std::string console_report(const LabResult& lab, bool colour);
std::string json_report(const LabResult& lab);
std::string html_report(const LabResult& lab);

// Raw text that the outputs share.
std::string conditions(const LabResult& lab);                         // "virtual clock, seed 1".
std::string cast_of(const Scenario& scenario, const RunResult& run);  // "a, c: babeld 1.12.1; b: ...".
std::string describe(const Scenario& scenario, const Finding& finding);

// The matrix is symmetric.
const RunResult& run_of_pair(const LabResult& lab, std::size_t row, std::size_t column);
std::string matrix_cell(const RunResult& run);

}  // namespace babelspec::lab
