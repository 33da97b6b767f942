#include "replication/net/tls.h"

#include <vector>

#include <openssl/err.h>
#include <openssl/pem.h>

#include "storage/files/file.h"
#include "storage/util/text.h"
#include "varve/error.h"

namespace varve::replication {
namespace {

std::string read_pem(const std::filesystem::path& path) {
  constexpr std::size_t kMaxPemBytes = std::size_t{4} << 20;
  return storage::File::open_to_read(path).read_at(0, kMaxPemBytes);
}

Error bad_pem(const std::filesystem::path& path, const std::string& wanted) {
  ERR_clear_error();
  return {ErrorKind::bad_input, storage::in_quotes(path.string()) + " is not " + wanted,
          "give a PEM file without a password"};
}

/// KJ leaves a key that is not the certificate's to fail in each handshake.
bool belong_together(const std::string& certificate, const std::string& key) {
  const auto open = [](const std::string& text) {
    return std::unique_ptr<BIO, int (*)(BIO*)>(
        BIO_new_mem_buf(text.data(), static_cast<int>(text.size())), BIO_free);
  };
  const auto no_password = [](char*, int, int, void*) { return 0; };
  const std::unique_ptr<X509, void (*)(X509*)> x509(
      PEM_read_bio_X509(open(certificate).get(), nullptr, no_password, nullptr), X509_free);
  const std::unique_ptr<EVP_PKEY, void (*)(EVP_PKEY*)> secret(
      PEM_read_bio_PrivateKey(open(key).get(), nullptr, no_password, nullptr), EVP_PKEY_free);
  return x509 && secret && X509_check_private_key(x509.get(), secret.get()) == 1;
}

}  // namespace

std::unique_ptr<kj::TlsContext> server_tls(const std::filesystem::path& certificate,
                                           const std::filesystem::path& key) try {
  const std::string chain = read_pem(certificate);
  const std::string secret = read_pem(key);
  if (!belong_together(chain, secret))
    throw bad_pem(key, "the key of a certificate in " + storage::in_quotes(certificate.string()));
  const kj::TlsKeypair pair{kj::TlsPrivateKey(kj::StringPtr(secret.c_str())),
                            kj::TlsCertificate(kj::StringPtr(chain.c_str()))};
  kj::TlsContext::Options options;
  options.useSystemTrustStore = false;
  options.defaultKeypair = pair;
  return std::make_unique<kj::TlsContext>(kj::mv(options));
} catch (const kj::Exception&) {
  throw bad_pem(certificate, "a chain of up to 10 certificates");
}

std::unique_ptr<kj::TlsContext> client_tls(const std::filesystem::path& trusted) try {
  constexpr std::string_view kEnd = "-----END CERTIFICATE-----";
  std::vector<kj::TlsCertificate> certificates;
  const std::string text = trusted.empty() ? "" : read_pem(trusted);
  for (std::size_t from = 0; text.find(kEnd, from) != std::string::npos;) {
    const std::size_t to = text.find(kEnd, from) + kEnd.size();
    certificates.emplace_back(kj::StringPtr((text.substr(from, to - from) + '\n').c_str()));
    from = to;
  }
  if (!trusted.empty() && certificates.empty()) throw bad_pem(trusted, "a list of certificates");
  kj::TlsContext::Options options;
  options.useSystemTrustStore = trusted.empty();
  options.trustedCertificates = kj::arrayPtr(certificates.data(), certificates.size());
  return std::make_unique<kj::TlsContext>(kj::mv(options));
} catch (const kj::Exception&) {
  throw bad_pem(trusted, "a list of certificates");
}

}  // namespace varve::replication
