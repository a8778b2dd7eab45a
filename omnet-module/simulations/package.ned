// SPDX-License-Identifier: MIT

package hmanet.simulations;
