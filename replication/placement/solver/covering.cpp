#include <CbcModel.hpp>
#include <CoinPackedMatrix.hpp>
#include <OsiClpSolverInterface.hpp>
#include <cmath>
#include <mutex>

#include "replication/placement/solver/covering.h"

extern "C" void varve_solve_covering(varve::placement::Covering& problem) {
  static std::mutex one_at_a_time;  // CBC has global state.
  const std::lock_guard lock(one_at_a_time);

  OsiClpSolverInterface program;
  program.messageHandler()->setLogLevel(0);
  ClpSolve manner;
  manner.setSpecialOption(2, 1);  // No handler for SIGINT.
  program.setSolveOptions(manner);
  double all = 0;
  for (const std::uint32_t demand : problem.demand) {
    program.addRow(CoinPackedVector(), demand, program.getInfinity());
    all += demand;
  }
  for (const auto& [cost, supply] : problem.columns) {
    CoinPackedVector column;
    for (std::size_t row = 0; row < supply.size(); ++row) {
      if (supply[row] > 0) column.insert(static_cast<int>(row), supply[row]);
    }
    program.addCol(column, 0, all, cost);
    program.setInteger(program.getNumCols() - 1);
  }

  CbcModel search(program);
  search.setLogLevel(0);
  search.setUseElapsedTime(true);
  search.setMaximumSeconds(problem.seconds);
  search.branchAndBound();
  problem.is_optimal = search.isProvenOptimal();
  for (std::size_t i = 0; search.bestSolution() != nullptr && i < problem.columns.size(); ++i)
    problem.taken.push_back(static_cast<std::uint32_t>(std::lround(search.bestSolution()[i])));
}
